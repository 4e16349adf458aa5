package dev.punctual.desktop.internal.web;

import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.cli.internal.Address;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.ListenOptions;
import dev.punctual.relay.Fleet;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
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
  private @Nullable Fleet fleet;
  private Supplier<List<String>> fingerprints = List::of;

  /** Lets pages follow their room to and from the other relays. Call it before {@link #prepare}. */
  public void shareWith(Fleet relays) {
    fleet = relays;
  }

  /** In a fleet, other relays' pages come without asking this one, so a timer must call this. */
  public void renewCertificateIfDue() {
    List<String> unused = fingerprints.get();
  }

  /** Checks the options, and gives {@code listen} its address if it has none. */
  public void prepare(ListenOptions listen) throws IOException {
    if (web != null) {
      listen.defaultTo(web);
      connectTo = connectTo == null ? null : connectTo.asDestination();
      allowed =
          new Origins(
              origins,
              web.host(),
              listen.address().getAddress().isLoopbackAddress(),
              fleet == null ? List::of : fleet::hosts);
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
      String page, Server server, ListenOptions listen, Identity identity, PrintWriter out)
      throws IOException {
    if (web == null) {
      return null;
    }
    boolean madeHere = listen.files().isEmpty();
    InetSocketAddress udp = server.localAddress();
    // A given certificate is for a name, which only the page's own address can tell.
    String host = madeHere && !udp.getAddress().isAnyLocalAddress() ? Address.of(udp).host() : "";
    Address target = connectTo != null ? connectTo : new Address(host, udp.getPort());
    if (identity.isSelfSigned()) {
      fingerprints = selfSignedFor(server, fleet);
    }
    PageServer pages = new PageServer(web, page, target, fingerprints);
    out.println("open " + pages.link() + " in a browser");
    return pages;
  }

  private static Supplier<List<String>> selfSignedFor(Server server, @Nullable Fleet fleet) {
    Consumer<Identity> present = server::setBrowserIdentity;
    BrowserCertificate own =
        new BrowserCertificate(
            fleet == null ? present : present.andThen(fleet::setBrowserIdentity),
            Clock.systemUTC());
    return () ->
        Stream.concat(
                Stream.of(own.fingerprint()),
                fleet == null ? Stream.empty() : fleet.browserFingerprints().stream())
            .distinct()
            .toList();
  }
}
