package dev.punctual.benchmarks.internal.relay;

import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.benchmarks.internal.measure.ChildJvm;
import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.benchmarks.internal.pipe.Loopback;
import dev.punctual.relay.Authorizer;
import dev.punctual.relay.Grant;
import dev.punctual.relay.Relay;
import java.io.IOException;

/** A relay with default settings, for a {@link ChildJvm}. */
public final class RelayProcess {
  /** The figure of the heap in use, which pauses the relay for a full collection. */
  public static final int LIVE_HEAP_BYTES = 0;

  /** Whoever joins with this token only watches. */
  static final String VIEWER_TOKEN = "viewer";

  private RelayProcess() {}

  public static void main(String[] unused) throws IOException {
    Identity identity = Identity.selfSigned("localhost");
    Authorizer anyone =
        request ->
            request.token().equals(VIEWER_TOKEN)
                ? Grant.viewer(request.identity())
                : Grant.caller(request.identity());
    try (Relay relay = Relay.builder(anyone).build();
        Server server =
            Server.builder(identity)
                .options(Relay.connectionOptions().build())
                .listen(Loopback.ANY_PORT, relay::newConnection)) {
      ChildJvm.serve(server, identity, Jvm::liveHeapBytes);
    }
  }
}
