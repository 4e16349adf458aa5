package dev.punctual.desktop.internal.web;

import dev.punctual.Server;
import dev.punctual.cli.internal.Address;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.ListenOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Whether and how a server takes browsers, and serves them its page. */
public final class WebOptions {
  @Option(
      names = "--web",
      paramLabel = "HOST:PORT",
      description =
          "Take browsers too, and serve their page here over HTTP. Without --listen, this is also"
              + " the UDP address.")
  @Nullable Address web;

  @Option(
      names = "--web-connect",
      paramLabel = "HOST:PORT",
      description = "Where browsers reach the UDP port, if that is not on the page's host.")
  @Nullable Address connectTo;

  @Option(
      names = "--web-origin",
      paramLabel = "ORIGIN",
      description = "A further site whose pages may connect, such as https://app.example.org.")
  List<String> origins = new ArrayList<>();

  private @Nullable Origins allowed;

  /** Checks the options, and gives {@code listen} its address if it has none. */
  public void prepare(ListenOptions listen) throws IOException {
    if (web != null) {
      listen.defaultTo(web);
      connectTo = connectTo == null ? null : connectTo.asDestination();
      allowed = new Origins(origins, web.host(), listen.address().getAddress().isLoopbackAddress());
    } else if (connectTo != null || !origins.isEmpty()) {
      throw new BadInputException("--web-connect and --web-origin need --web");
    }
  }

  public Server.Builder applyTo(Server.Builder builder, PrintWriter log) {
    Origins known = allowed;
    return known == null
        ? builder
        : builder.webTransport(
            request -> {
              boolean accepted = known.allow(request);
              if (!accepted) {
                log.println(
                    "refused a page of " + request.origin().orElse("") + "; see --web-origin");
              }
              return accepted;
            });
  }

  /** Starts to serve the page and prints its link; or gives null, without {@code --web}. */
  public @Nullable PageServer serve(
      String page, Server server, ListenOptions listen, PrintWriter out) throws IOException {
    if (web == null) {
      return null;
    }
    boolean selfSigned = listen.files().isEmpty();
    InetSocketAddress udp = server.localAddress();
    // An authority's certificate is for a name, which only the page's own address can tell.
    String host = selfSigned && !udp.getAddress().isAnyLocalAddress() ? Address.of(udp).host() : "";
    Address target = connectTo != null ? connectTo : new Address(host, udp.getPort());
    Supplier<String> fingerprint =
        selfSigned
            ? new BrowserCertificate(server::setBrowserIdentity, Clock.systemUTC())::fingerprint
            : () -> "";
    PageServer pages = new PageServer(web, page, target, fingerprint);
    out.println("open " + pages.link() + " in a browser");
    return pages;
  }
}
