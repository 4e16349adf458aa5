package dev.punctual.cli.internal;

import dev.punctual.Client;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a client goes over TCP where UDP is blocked. */
public final class FallbackOptions {
  @Option(names = "--no-tcp", description = "Keep to UDP, even if it does not get through.")
  boolean disabled;

  @Option(
      names = "--tcp-url",
      paramLabel = "URL",
      description =
          "Where to go if UDP is blocked, such as wss://example.com/punctual. Default: the"
              + " server's host and port number.")
  @Nullable String url;

  @Option(
      names = "--proxy",
      paramLabel = "URL",
      description =
          "Go there through this HTTP proxy: [USER:PASSWORD@]HOST:PORT. Default: the https_proxy"
              + " variable's, unless no_proxy lists the host.")
  @Nullable String proxy;

  /** Sets a client up for this server. */
  public Client.Builder applyTo(Client.Builder client, Address server) {
    if (disabled && (url != null || proxy != null)) {
      throw new BadInputException("--no-tcp leaves no use for --tcp-url or --proxy");
    }
    String host = server.host();
    try {
      if (url != null) {
        URI parsed = parse(url, "--tcp-url");
        client.tcpFallbackUrl(parsed);
        host = parsed.getHost();
      }
      if (proxy != null) {
        client.httpProxy(parseProxy(proxy));
      }
    } catch (IllegalArgumentException bad) {
      throw new BadInputException(bad);
    }
    String ambient = disabled || proxy != null ? null : ambientProxy(host, System::getenv);
    try {
      if (ambient != null) {
        client.httpProxy(parseProxy(ambient));
      }
    } catch (IllegalArgumentException | BadInputException meantForOtherPrograms) {
      System.err.println("punctual: ignoring https_proxy, which is not http://HOST:PORT");
    }
    return client.tcpFallback(!disabled);
  }

  /** The environment's proxy for a host. It would take this machine's own names for its own. */
  static @Nullable String ambientProxy(String host, Function<String, @Nullable String> variables) {
    String name = bare(host);
    if (name.matches("localhost|127(\\.\\d+){3}|::1")) {
      return null;
    }
    for (String listed : variable("no_proxy", variables).split("[,\\s]+", -1)) {
      String domain = bare(listed).replaceFirst("^\\*?\\.", "");
      if (domain.equals("*") || name.equals(domain) || name.endsWith("." + domain)) {
        return null;
      }
    }
    String value = variable("https_proxy", variables);
    return value.isEmpty() ? null : value;
  }

  private static String variable(String name, Function<String, @Nullable String> variables) {
    String value = variables.apply(name);
    value = value != null ? value : variables.apply(name.toUpperCase(Locale.ROOT));
    return value == null ? "" : value.strip();
  }

  private static String bare(String host) {
    return host.replaceAll("[\\[\\]]|\\.$", "").toLowerCase(Locale.ROOT);
  }

  private static URI parseProxy(String text) {
    return parse(text.contains("://") ? text : "http://" + text, "--proxy");
  }

  /** The message does not quote the text, which may hold a password. */
  private static URI parse(String text, String option) {
    try {
      return new URI(text.strip());
    } catch (URISyntaxException bad) {
      throw new BadInputException(option + " is not a URL: " + bad.getReason());
    }
  }
}
