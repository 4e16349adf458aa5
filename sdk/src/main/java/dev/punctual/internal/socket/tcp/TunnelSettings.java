package dev.punctual.internal.socket.tcp;

import dev.punctual.internal.socket.tcp.Route.HttpProxy;
import dev.punctual.internal.socket.tcp.Route.Target;
import java.net.IDN;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Where a client's tunnels go. Immutable. */
public final class TunnelSettings {
  /** To the server's own host and port number, by the system's proxy if it has one. */
  public static final TunnelSettings DEFAULTS = new TunnelSettings(null, null);

  private static final int HTTP_PORT = 80;
  private static final int HTTPS_PORT = 443;
  private static final int MAX_PORT = 65_535;

  /** Finds a host's addresses, which can take seconds. */
  public interface Lookup {
    List<InetSocketAddress> of(InetSocketAddress host) throws UnknownHostException;
  }

  private final @Nullable Target target;
  private final @Nullable HttpProxy proxy;

  private TunnelSettings(@Nullable Target target, @Nullable HttpProxy proxy) {
    this.target = target;
    this.proxy = proxy;
  }

  public TunnelSettings withUrl(URI url) {
    if (!namesServer(url, "ws", "wss") || url.getUserInfo() != null) {
      throw new IllegalArgumentException(
          "the fallback's URL must be ws://HOST[:PORT][/PATH], or the same with wss");
    }
    URI ascii = URI.create(url.toASCIIString());
    String path = ascii.getRawPath().isEmpty() ? "/" : ascii.getRawPath();
    String query = ascii.getRawQuery() == null ? "" : "?" + ascii.getRawQuery();
    return new TunnelSettings(
        new Target(isTls(url), hostOf(url), portOf(url), path + query), proxy);
  }

  public TunnelSettings withProxy(URI url) {
    if (!namesServer(url, "http")) {
      throw new IllegalArgumentException("a proxy must be http://[USER:PASSWORD@]HOST[:PORT]");
    }
    InetSocketAddress name = InetSocketAddress.createUnresolved(hostOf(url), portOf(url));
    return new TunnelSettings(target, new HttpProxy(name, url.getUserInfo()));
  }

  /** The ways to a server, best first. A name that is left to a proxy is not looked up. */
  public List<Route> routesTo(InetSocketAddress server, Lookup lookup) throws UnknownHostException {
    List<Target> targets = target != null ? List.of(target) : guessesFor(server);
    HttpProxy through = proxy != null ? proxy : systemProxy(targets.get(0));
    InetSocketAddress direct =
        target == null ? server : InetSocketAddress.createUnresolved(target.host(), target.port());
    List<InetSocketAddress> addresses = lookup.of(through != null ? through.name() : direct);
    List<Route> routes = new ArrayList<>();
    for (Target each : targets) {
      addresses.forEach(address -> routes.add(new Route(each, address, through)));
    }
    return routes;
  }

  /** Nothing says whether a port wants TLS, so both are tried, the likelier first. */
  private static List<Target> guessesFor(InetSocketAddress server) throws UnknownHostException {
    String host = inAscii(server.getHostString().replaceAll("[\\[\\]]|%.*", ""));
    int port = server.getPort();
    boolean tls = port == HTTPS_PORT;
    return List.of(new Target(tls, host, port, "/"), new Target(!tls, host, port, "/"));
  }

  /** The host goes into HTTP's fields, so it must not be able to end one. */
  private static String inAscii(String host) throws UnknownHostException {
    try {
      String ascii = IDN.toASCII(host);
      if (ascii.matches("[\\w.:-]+")) {
        return ascii;
      }
    } catch (IllegalArgumentException tooLongOrEmpty) {
      // It is no name either.
    }
    throw new UnknownHostException("the host is not a name");
  }

  /** The proxy that the system would use for HTTPS, as browsers do for WebSocket. */
  private static @Nullable HttpProxy systemProxy(Target target) {
    ProxySelector selector = ProxySelector.getDefault();
    List<Proxy> choices;
    try {
      choices =
          selector == null
              ? List.of()
              : selector.select(URI.create("https://" + target.authority()));
    } catch (IllegalArgumentException notForUrls) {
      return null;
    }
    for (Proxy choice : choices) {
      if (choice.type() == Proxy.Type.DIRECT) {
        break;
      } else if (choice.type() == Proxy.Type.HTTP
          && choice.address() instanceof InetSocketAddress name) {
        return new HttpProxy(name, null);
      }
    }
    return null;
  }

  private static boolean namesServer(URI url, String... schemes) {
    return List.of(schemes).contains(String.valueOf(url.getScheme()).toLowerCase(Locale.ROOT))
        && url.getHost() != null
        && url.getPort() != 0
        && url.getPort() <= MAX_PORT;
  }

  private static boolean isTls(URI url) {
    return url.getScheme().equalsIgnoreCase("wss");
  }

  private static String hostOf(URI url) {
    return url.getHost().replaceAll("[\\[\\]]", "");
  }

  private static int portOf(URI url) {
    return url.getPort() >= 0 ? url.getPort() : isTls(url) ? HTTPS_PORT : HTTP_PORT;
  }
}
