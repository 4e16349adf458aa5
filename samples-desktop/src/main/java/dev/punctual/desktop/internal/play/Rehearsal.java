package dev.punctual.desktop.internal.play;

import dev.punctual.Client;
import dev.punctual.ConnectionOptions;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.Trust;
import dev.punctual.lab.WarmUp;
import dev.punctual.media.Codec;
import dev.punctual.media.FrameType;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackSpec;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Option;

/** Extends {@link WarmUp} to tracks, so that a cold JVM does not cost a call its first second. */
public final class Rehearsal {
  private static final int FRAMES = 60;
  private static final long FRAME_MILLIS = 4;

  @Option(
      names = "--no-warm-up",
      description = "Skip the short rehearsal on loopback that warms up the JVM.")
  boolean skipped;

  /** Rehearses with the controller, scheduler and extensions of {@code real}. */
  public void run(ConnectionOptions real) throws InterruptedException {
    if (skipped) {
      return;
    }
    try {
      echoTracks();
    } catch (IOException noLoopback) {
      // The real run may still work, and reports its own failures.
    }
    new WarmUp().run(real);
  }

  private static void echoTracks() throws IOException, InterruptedException {
    Identity identity = Identity.selfSigned("localhost");
    ConnectionOptions options = MediaSession.connectionOptions().build();
    CompletableFuture<MediaSession> echo = new CompletableFuture<>();
    echo.complete(
        MediaSession.create(
            Playout.forwarding(), track -> echo.join().publish(track.spec())::forward));
    InetSocketAddress loopback = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    try (Server server =
            Server.builder(identity)
                .options(options)
                .listen(loopback, echo.join()::connectionListener);
        Client client =
            Client.builder().trust(Trust.pinned(identity.fingerprint())).options(options).build();
        MediaSession session = MediaSession.create(Playout.adaptive(), track -> frame -> {})) {
      client.connect(server.localAddress(), session.connectionListener());
      OutgoingTrack data = session.publish(TrackSpec.data("data"));
      OutgoingTrack audio =
          session.publish(TrackSpec.gameAudio("audio", Codec.audio("none", 1, 1)));
      OutgoingTrack video =
          session.publish(TrackSpec.gameVideo("video", Codec.video("none", 1, 1)));
      for (int i = 0; i < FRAMES; i++) {
        long timeMicros = i * FRAME_MILLIS * 1000;
        data.send(new byte[20], timeMicros);
        audio.send(new byte[80], timeMicros);
        video.send(
            ByteBuffer.allocate(2000), timeMicros, i % 10 == 0 ? FrameType.KEY : FrameType.DELTA);
        Thread.sleep(FRAME_MILLIS);
      }
    }
  }
}
