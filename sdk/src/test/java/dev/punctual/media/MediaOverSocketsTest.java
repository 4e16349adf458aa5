package dev.punctual.media;

import static dev.punctual.media.FrameType.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.Client;
import dev.punctual.CloseReason;
import dev.punctual.ConnectFailedException;
import dev.punctual.ConnectionOptions;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.Trust;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class MediaOverSocketsTest {
  private static final int SESSIONS = 6;
  private static final int MESSAGES = 100;

  /** A server's session that sends every track back. */
  private static final class Echo implements MediaListener {
    private MediaSession session;

    @Override
    public void onOpen(MediaSession opened) {
      session = opened;
    }

    @Override
    public FrameListener onTrack(IncomingTrack track) {
      return session.publish(track.spec())::forward;
    }
  }

  @Test
  void manySessionsEchoInOrderFromManyThreadsOnTwoTimerThreads() throws Exception {
    Identity identity = Identity.selfSigned("localhost");
    ConnectionOptions options = MediaSession.connectionOptions().build();
    ExecutorService users = Executors.newFixedThreadPool(SESSIONS);
    try (Server server = echoServer(identity, options);
        Client client =
            Client.builder().trust(Trust.pinned(identity.fingerprint())).options(options).build()) {
      List<Future<Long>> timerThreads = new ArrayList<>();
      for (int i = 0; i < SESSIONS; i++) {
        timerThreads.add(users.submit(() -> converse(client, server.localAddress())));
      }
      for (Future<Long> threads : timerThreads) {
        assertThat(threads.get()).isLessThanOrEqualTo(2);
      }
    } finally {
      users.shutdownNow();
    }
  }

  @Test
  void aFailedConnectReachesTheListenerAndFramesFollowTheNextAtOnce() throws Exception {
    Identity identity = Identity.selfSigned("localhost");
    ConnectionOptions options = MediaSession.connectionOptions().build();
    List<CloseReason.Kind> heard = new CopyOnWriteArrayList<>();
    MediaListener listener =
        new MediaListener() {
          @Override
          public FrameListener onTrack(IncomingTrack track) {
            return frame -> {};
          }

          @Override
          public void onClosed(CloseReason reason) {
            heard.add(reason.kind());
          }
        };
    Client.Builder clients = Client.builder().options(options);
    try (Server server = echoServer(identity, options);
        Client stranger = clients.trust(Trust.pinned(Identity.selfSigned().fingerprint())).build();
        Client client = clients.trust(Trust.pinned(identity.fingerprint())).build();
        MediaSession session = MediaSession.create(Playout.adaptive(), listener)) {
      OutgoingTrack video =
          session.publish(TrackSpec.conferenceVideo("camera", Codec.video("raw", 2, 2)));
      assertThatThrownBy(
              () -> stranger.connect(server.localAddress(), session.connectionListener()))
          .isInstanceOf(ConnectFailedException.class);
      assertThat(heard).containsExactly(CloseReason.Kind.CERTIFICATE_REJECTED);

      client.connect(server.localAddress(), session.connectionListener());
      assertThat(video.send(ByteBuffer.allocate(100), 0, KEY)).isTrue();
    }
  }

  private static Server echoServer(Identity identity, ConnectionOptions options)
      throws IOException {
    return Server.builder(identity)
        .options(options)
        .listen(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
            () -> MediaSession.create(Playout.forwarding(), new Echo()).connectionListener());
  }

  private static long converse(Client client, InetSocketAddress server) throws Exception {
    BlockingQueue<ReceivedFrame> messages = new LinkedBlockingQueue<>();
    BlockingQueue<ReceivedFrame> pictures = new LinkedBlockingQueue<>();
    MediaListener listener =
        track -> track.spec().kind() == TrackKind.DATA ? messages::add : pictures::add;
    try (MediaSession session = MediaSession.create(Playout.adaptive(), listener)) {
      CompletableFuture<Long> rate = new CompletableFuture<>();
      // Neither a deadline nor a low estimate may stop the frame on a loaded machine.
      TrackSpec camera =
          TrackSpec.conferenceVideo("camera", Codec.video("raw", 2, 2))
              .withRateRange(1, 1_000_000)
              .withDeadline(Duration.ofHours(1));
      OutgoingTrack video = session.publish(camera, rate::complete);
      OutgoingTrack data = session.publish(TrackSpec.data("numbers"));
      client.connect(server, session.connectionListener());
      assertThat(rate.get()).isBetween(camera.minBitsPerSecond(), camera.maxBitsPerSecond());

      assertThat(video.send(ByteBuffer.allocate(3000), 0, KEY)).isTrue();
      for (int i = 0; i < MESSAGES; i++) {
        assertThat(data.send(new byte[] {(byte) i}, i)).isTrue();
      }
      for (int i = 0; i < MESSAGES; i++) {
        assertThat(messages.take().presentationMicros()).isEqualTo(i);
      }
      assertThat(pictures.take().data()).hasSize(3000);
      return Thread.getAllStackTraces().keySet().stream()
          .filter(thread -> thread.getName().equals("punctual-media-timer"))
          .count();
    }
  }
}
