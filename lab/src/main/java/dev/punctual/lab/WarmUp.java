package dev.punctual.lab;

import dev.punctual.Client;
import dev.punctual.Connection;
import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.Extension;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.Trust;
import dev.punctual.gcc.RateLimits;
import dev.punctual.lab.internal.blocks.BlockLog;
import dev.punctual.lab.internal.blocks.BlockReceiver;
import dev.punctual.lab.internal.blocks.BlockSender;
import dev.punctual.lab.internal.emulator.UdpEmulator;
import dev.punctual.lab.internal.link.LinkSpec;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Option;

/**
 * A short rehearsal on loopback. A cold JVM loads and interprets its way through the first few
 * thousand packets, which would cost the first second of a real run its deadlines.
 */
public final class WarmUp {
  private static final int FRAMES = 150;
  private static final int FRAME_BYTES = 40_000;
  private static final long FRAME_NANOS = 4_000_000;
  private static final LinkSpec PATH = LinkSpec.rate(100e6).delay(Duration.ofMillis(2)).loss(0.01);
  private static final Delivery TIGHT = Delivery.within(Duration.ofMillis(10));
  private static final Delivery LOOSE = Delivery.within(Duration.ofMillis(150)).withPriority(1);

  @Option(
      names = "--no-warm-up",
      description = "Skip the one-second rehearsal on loopback that warms up the JVM.")
  boolean skipped;

  /** Rehearses with the controller, scheduler and extensions of {@code real}. */
  public void run(ConnectionOptions real) throws InterruptedException {
    if (skipped) {
      return;
    }
    ConnectionOptions options =
        ConnectionOptions.builder()
            .congestionProfile(real.congestionProfile())
            .scheduling(real.scheduling())
            .disable(Extension.values())
            .enable(real.extensions().toArray(Extension[]::new))
            .rateLimits(new RateLimits(40_000_000, 80_000_000, 200_000_000))
            .handshakeTimeout(Duration.ofSeconds(3))
            .build();
    try {
      rehearse(options);
    } catch (IOException noLoopback) {
      // The real run may still work, and reports its own failures.
    }
    System.gc();
  }

  private static void rehearse(ConnectionOptions options) throws IOException, InterruptedException {
    Identity identity = Identity.selfSigned("localhost");
    BlockLog log = new BlockLog(null);
    BlockSender sender = new BlockSender(log, FRAME_BYTES);
    PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
    try (Server server =
            Server.builder(identity)
                .options(options)
                .listen(
                    new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                    () -> new BlockReceiver(log, nowhere, new CompletableFuture<>()));
        UdpEmulator link = UdpEmulator.to(server.localAddress(), PATH).start();
        Client client =
            Client.builder().trust(Trust.pinned(identity.fingerprint())).options(options).build()) {
      Connection connection = client.connect(link.localAddress(), sender);
      long startNanos = System.nanoTime();
      for (int frame = 0; frame < FRAMES; frame++) {
        sender.waitUntil(startNanos + frame * FRAME_NANOS);
        sender.send(connection, 200, TIGHT);
        sender.send(connection, FRAME_BYTES, frame % 10 == 0 ? TIGHT : LOOSE);
      }
      sender.awaitOutcomes(connection);
    }
  }
}
