package dev.punctual.relay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.Trust;
import dev.punctual.media.Codec;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.LocalTrack;
import dev.punctual.rooms.Participant;
import dev.punctual.rooms.Reliability;
import dev.punctual.rooms.RemoteTrack;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.RoomException;
import dev.punctual.rooms.RoomListener;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Both libraries through their public API alone, on loopback. */
class RelayOverSocketsTest {
  private static final Identity IDENTITY = Identity.selfSigned();
  private static final Tokens TOKENS = Tokens.signedWith(new byte[32]);

  private static final class Events implements RoomListener {
    final BlockingQueue<String> queue = new LinkedBlockingQueue<>();

    @Override
    public FrameListener onTrack(RemoteTrack track) {
      return frame -> queue.add(track.participant() + " shows " + new String(frame.data(), UTF_8));
    }

    @Override
    public void onMessage(Participant sender, byte[] message) {
      queue.add(sender + " says " + new String(message, UTF_8));
    }

    @Override
    public void onParticipantLeft(Participant participant) {
      queue.add(participant + " left");
    }

    @Override
    public void onReconnected() {
      queue.add("reconnected");
    }

    @Override
    public void onClosed() {
      queue.add("closed");
    }

    void await(String event) throws InterruptedException {
      String next;
      do {
        next = queue.poll(30, SECONDS);
        assertThat(next).as("waiting for: " + event).isNotNull();
      } while (!next.equals(event));
    }
  }

  private Relay relay;
  private Server server;
  private int port;

  @BeforeEach
  void start() throws IOException {
    relay = Relay.builder(TOKENS).build();
    server =
        Server.builder(IDENTITY)
            .options(Relay.connectionOptions().build())
            .listen(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), port),
                relay::newConnection);
    port = server.localAddress().getPort();
  }

  @AfterEach
  void stop() {
    server.close();
    relay.close();
  }

  private static Room.Builder as(String name) {
    return Room.builder("standup", name)
        .trust(Trust.pinned(IDENTITY.fingerprint()))
        .token(TOKENS.issue("standup", Grant.caller(name), Duration.ofMinutes(5)));
  }

  /** Publishes a still picture, which is sent whenever a key frame is asked for. */
  private static void showStill(Room room) {
    CompletableFuture<LocalTrack> track = new CompletableFuture<>();
    track.complete(
        room.publish(
            TrackSpec.screen("screen", Codec.video("text", 8, 8)),
            new EncoderListener() {
              @Override
              public void onTargetRate(long bitsPerSecond) {}

              @Override
              public void onKeyFrameRequest() {
                ByteBuffer picture = ByteBuffer.wrap("a slide".getBytes(UTF_8));
                track.join().send(picture, System.nanoTime() / 1000, FrameType.KEY);
              }
            }));
  }

  @Test
  void anEncryptedCallGoesOnAfterARestart() throws Exception {
    Events bobs = new Events();
    try (Room bob = as("bob").encryptionKey(new byte[16]).join("127.0.0.1", port, bobs)) {
      try (Room ada = as("ada").encryptionKey(new byte[16]).join("127.0.0.1", port, new Events())) {
        assertThat(ada.participants()).map(Participant::identity).containsExactly("bob");
        showStill(ada);
        bobs.await("ada shows a slide");
        Participant before = bob.participants().get(0);

        stop();
        start();
        bobs.await("reconnected");
        bobs.await("ada shows a slide");
        assertThat(bob.participants()).containsExactly(before);
        assertThat(relay.participants("standup")).containsExactlyInAnyOrder("ada", "bob");
        assertThat(ada.send("bye".getBytes(UTF_8), Reliability.RELIABLE)).isTrue();
      }
      bobs.await("ada says bye");
      bobs.await("ada left");
    }
    assertThat(bobs.queue).endsWith("closed");
  }

  @Test
  void eachFailureToJoinHasItsKind() {
    assertThat(failureOf(as("ada").token("nonsense")).kind()).isEqualTo(RoomException.Kind.REFUSED);
    assertThat(failureOf(as("ada").trust(Trust.pinned(Identity.selfSigned().fingerprint()))).kind())
        .isEqualTo(RoomException.Kind.UNTRUSTED);
    stop();
    assertThat(failureOf(as("ada")).kind()).isEqualTo(RoomException.Kind.UNREACHABLE);
  }

  private RoomException failureOf(Room.Builder builder) {
    return catchThrowableOfType(
        RoomException.class, () -> builder.join("127.0.0.1", port, new Events()));
  }
}
