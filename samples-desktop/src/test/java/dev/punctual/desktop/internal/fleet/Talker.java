package dev.punctual.desktop.internal.fleet;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.punctual.media.Codec;
import dev.punctual.media.FrameListener;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.LocalTrack;
import dev.punctual.rooms.RemoteTrack;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.RoomException;
import dev.punctual.rooms.RoomListener;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicLong;

/** A caller that sends a frame of audio every 20 ms, and notes when it hears the others. */
final class Talker implements RoomListener, AutoCloseable {
  static final TrackSpec MICROPHONE =
      TrackSpec.conferenceAudio("microphone", Codec.audio("none", 48_000, 1));

  final Room room;
  final CompletableFuture<RoomException> failure = new CompletableFuture<>();
  final CompletableFuture<RoomException> outage = new CompletableFuture<>();
  final AtomicLong longestGapMillis = new AtomicLong();
  private final Map<String, Long> heardAtMillis = new ConcurrentHashMap<>();
  private final Future<?> speaking;

  Talker(Room.Builder builder, int port, ScheduledExecutorService clock) {
    room = builder.joinAsync("127.0.0.1", port, this);
    LocalTrack microphone = room.publish(MICROPHONE);
    speaking =
        clock.scheduleAtFixedRate(
            () -> microphone.send(new byte[80], nowMillis() * 1000), 0, 20, MILLISECONDS);
  }

  static long nowMillis() {
    return System.nanoTime() / 1_000_000;
  }

  long othersHeardSince(long millis) {
    return heardAtMillis.values().stream().filter(heard -> heard > millis).count();
  }

  @Override
  public FrameListener onTrack(RemoteTrack track) {
    return frame -> {
      Long before = heardAtMillis.put(track.participant().identity(), nowMillis());
      if (before != null) {
        longestGapMillis.accumulateAndGet(nowMillis() - before, Math::max);
      }
    };
  }

  @Override
  public void onReconnecting(RoomException cause) {
    outage.complete(cause);
  }

  @Override
  public void onFailed(RoomException cause) {
    failure.complete(cause);
  }

  @Override
  public void close() {
    speaking.cancel(false);
    room.close();
  }
}
