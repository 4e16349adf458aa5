package dev.punctual.rooms;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.media.Playout;
import dev.punctual.media.TrackKind;
import dev.punctual.relay.internal.RelayLoad;
import dev.punctual.relay.internal.WarmUp;
import dev.punctual.rooms.internal.client.RoomSettings;
import dev.punctual.rooms.internal.protocol.JoinLines;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rooms of four on a relay whose processor may be too slow for them. */
class OverloadTest extends RoomFixture {
  private static final int CALLERS = 12;
  private static final int VIDEOS = 3 * CALLERS;
  private static final int FRAMES_PER_SECOND = 10;
  private static final int VIDEO_BITS_PER_SECOND = 100_000;

  /** What {@link ModelProcessor} charges for a second of all the calls: one in and three out. */
  private static final double BYTES_PER_SECOND =
      4 * CALLERS * (VIDEO_BITS_PER_SECOND / 8.0 + FRAMES_PER_SECOND * (2 * 200 + 80));

  private final ModelProcessor processor = new ModelProcessor(network);
  private final RelayLoad load = relay.core().load;
  private final List<ModelCaller> callers = new ArrayList<>();
  private final List<ModelCamera> cameras = new ArrayList<>();

  @BeforeEach
  void startCalls() {
    relay.interceptor = processor::carry;
    for (int i = 0; i < CALLERS; i++) {
      ModelCaller caller = join("room" + i / 4, "c" + i);
      caller.speak(FRAMES_PER_SECOND);
      cameras.add(
          caller.film(
              ModelCaller.CAMERA.withRateRange(VIDEO_BITS_PER_SECOND, VIDEO_BITS_PER_SECOND),
              FRAMES_PER_SECOND));
      callers.add(caller);
      network.advanceMillis(8);
    }
    network.runUntil(2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1.2, 2, 3})
  void videoIsShedSoThatAudioStaysOnTime(double timesItsCapacity) {
    demand(timesItsCapacity);
    network.runUntil(15);

    assertThat(audioOnTime(5, 15)).isGreaterThan(0.99);
    assertThat(load.shedVideos()).isPositive();
    assertThat(tracks(TrackKind.VIDEO).filter(track -> !track.isReceiving()).count())
        .as("viewers that were told")
        .isBetween(load.shedVideos() - 3L, load.shedVideos() + 3L);
    assertThat(processor.busyPercent()).as("no more is shed than need be").isGreaterThan(60);
  }

  @Test
  void newcomersAreRefusedUntilAllVideosAreBackButThoseWhoReconnectAreNot() {
    demand(2);
    network.runUntil(5);
    ModelCaller early = join("room0", "early");
    callers.get(0).room.reconnect();
    network.runUntil(6);

    assertThat(early.failure).hasMessageContaining("overloaded");
    assertThat(callers.get(0).events).contains("reconnected");
    assertThat(cameras).anyMatch(camera -> camera.bitsPerSecond == 0);

    demand(0.5);
    network.runUntil(13);
    ModelCaller late = join("room0", "late");
    network.runUntil(14);

    assertThat(late.room.state()).isEqualTo(Room.State.JOINED);
    assertThat(sinks(TrackKind.VIDEO).filter(sink -> sink.between(13, 14).size() >= 9))
        .hasSize(VIDEOS);
  }

  @Test
  void whileTheJvmWarmsUpNewcomersAreRefusedOnlyOnceNoVideoIsLeftToShed() {
    load.watch(new WarmUp(() -> network.nowMicros() / 2_000));
    demand(2);
    network.runUntil(4);
    ModelCaller first = join("other", "first");
    network.runUntil(4.5);
    assertThat(load.shedVideos()).isPositive();
    assertThat(first.room.state()).isEqualTo(Room.State.JOINED);

    demand(7.5);
    network.runUntil(7);
    ModelCaller second = join("other", "second");
    network.runUntil(14);

    assertThat(second.failure).hasMessageContaining("overloaded");
  }

  @Test
  void aBusyRelayShedsNothingForAPause() {
    demand(0.6);
    for (int second = 3; second < 6; second++) {
      network.runUntil(second);
      processor.spend(150_000);
      for (int tenth = 0; tenth < 10; tenth++) {
        network.advanceMillis(100);
        assertThat(load.isOverloaded()).isFalse();
      }
    }
  }

  @Test
  void aRelayThatHasEmptiedTakesCallersAgain() {
    demand(2);
    network.runUntil(4);
    assertThat(load.isOverloaded()).isTrue();

    callers.forEach(caller -> caller.room.close());
    network.runUntil(6);

    assertThat(load.isOverloaded()).isFalse();
    assertThat(load.shedVideos()).isZero();
  }

  private void demand(double timesItsCapacity) {
    processor.microsPerByte = timesItsCapacity * 1e6 / BYTES_PER_SECOND;
  }

  private ModelCaller join(String room, String name) {
    return join(
        new RoomSettings(
            new JoinLines(room, name, ""),
            "",
            null,
            Playout.immediate(),
            RoomSettings.DEFAULT_PATIENCE));
  }

  private Stream<RemoteTrack> tracks(TrackKind kind) {
    return callers.stream()
        .flatMap(caller -> caller.tracks.values().stream())
        .filter(track -> track.spec().kind() == kind);
  }

  private Stream<Sink> sinks(TrackKind kind) {
    return callers.stream()
        .flatMap(
            caller ->
                caller.tracks.keySet().stream()
                    .filter(name -> caller.tracks.get(name).spec().kind() == kind)
                    .map(caller::sink));
  }

  /** The share of audio frames that took at most 150 ms of their 300. */
  private double audioOnTime(int fromSecond, int toSecond) {
    long onTime =
        sinks(TrackKind.AUDIO)
            .flatMap(sink -> sink.between(fromSecond, toSecond).stream())
            .filter(got -> got.timeLeft().compareTo(ofMillis(150)) >= 0)
            .count();
    return onTime / (3.0 * CALLERS * FRAMES_PER_SECOND * (toSecond - fromSecond));
  }
}
