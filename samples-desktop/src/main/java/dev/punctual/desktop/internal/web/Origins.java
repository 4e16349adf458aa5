package dev.punctual.desktop.internal.web;

import dev.punctual.WebTransportRequest;
import dev.punctual.cli.internal.BadInputException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The sites whose pages may connect: the server's own, its fleet's, and those that were named. */
final class Origins {
  private static final Pattern ORIGIN =
      Pattern.compile("(https?)://(?:\\[([0-9a-f:.]+)]|([a-z0-9._-]+))(:\\d{1,5})?/?");

  private final Set<String> named = new HashSet<>();
  private final Set<String> ownHosts = new HashSet<>(List.of("localhost", "127.0.0.1", "::1"));
  private final boolean loopbackOnly;
  private final Supplier<List<String>> fleetHosts;

  Origins(
      List<String> named,
      String pageHost,
      boolean loopbackOnly,
      Supplier<List<String>> fleetHosts) {
    this.fleetHosts = fleetHosts;
    for (String origin : named) {
      Matcher parts = ORIGIN.matcher(origin.toLowerCase(Locale.ROOT));
      if (!parts.matches()) {
        throw new BadInputException(
            "--web-origin needs a scheme and a host, such as https://app.example.org: " + origin);
      }
      String defaultPort = parts.group(1).equals("https") ? ":443" : ":80";
      this.named.add(parts.group().replaceFirst("(" + defaultPort + ")?/?$", ""));
    }
    ownHosts.add(pageHost.toLowerCase(Locale.ROOT));
    this.loopbackOnly = loopbackOnly;
  }

  /** A client that names no origin is no browser, and could as well have been a native one. */
  boolean allow(WebTransportRequest request) {
    String origin = request.origin().orElse(null);
    if (origin == null || named.contains(origin)) {
      return true;
    }
    String host = hostOf(origin);
    // Any site can point its own name at 127.0.0.1.
    return ownHosts.contains(host)
        || fleetHosts.get().stream().anyMatch(host::equalsIgnoreCase)
        || (!loopbackOnly
            && !host.isEmpty()
            && host.equals(hostOf("https://" + request.authority())));
  }

  private static String hostOf(String origin) {
    Matcher parts = ORIGIN.matcher(origin);
    return !parts.matches() ? "" : parts.group(2) != null ? parts.group(2) : parts.group(3);
  }
}
