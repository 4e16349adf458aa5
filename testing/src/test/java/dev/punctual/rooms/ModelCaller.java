package dev.punctual.rooms;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.media.Codec;
import dev.punctual.media.FrameListener;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.internal.client.RoomSettings;
import dev.punctual.testing.internal.VirtualDialer;
import dev.punctual.testing.internal.VirtualTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * An application on {@link Room} whose frames are only sizes. It builds its picture of the room
 * from the listener's calls alone, and fails if they come in an order that makes no sense.
 */
final class ModelCaller implements RoomListener {
  static final TrackSpec MICROPHONE =
      TrackSpec.conferenceAudio("microphone", Codec.audio("model", 48_000, 1));
  static final TrackSpec CAMERA =
      TrackSpec.conferenceVideo("camera", Codec.video("model", 1280, 720))
          .withRateRange(200_000, 1_200_000);

  final Room room;
  final VirtualDialer dialer;
  final List<String> events = new ArrayList<>();
  final List<String> messages = new ArrayList<>();
  final Set<Participant> present = new HashSet<>();
  final Map<String, RemoteTrack> tracks = new HashMap<>();
  final Map<String, Sink> sinks = new HashMap<>();
  List<Participant> speakers = List.of();
  Consumer<RemoteTrack> onTrack = track -> {};
  RoomException failure;
  boolean closed;

  /** The level that its microphone reports; none if negative. */
  double level = -1;

  private final VirtualTime time;

  ModelCaller(VirtualTime time, VirtualDialer dialer, RoomSettings settings) {
    this.time = time;
    this.dialer = dialer;
    room = dialer.join(settings, this);
  }

  LocalTrack speak() {
    return speak(50);
  }

  LocalTrack speak(int framesPerSecond) {
    LocalTrack track = room.publish(MICROPHONE);
    time.every(
        framesPerSecond,
        micros -> {
          if (level >= 0) {
            track.setLevel(level);
          }
          track.send(new byte[80], micros);
        });
    return track;
  }

  /** Publishes a camera whose frames have the mark 0. */
  ModelCamera film() {
    return film(CAMERA, 30);
  }

  ModelCamera film(TrackSpec spec, int framesPerSecond) {
    ModelCamera camera = new ModelCamera(0);
    return camera.start(time, framesPerSecond, room.publish(spec, camera));
  }

  /** Adds a layer whose frames have this mark: 1 for half the size, 2 for a quarter. */
  ModelCamera addLayer(ModelCamera large, int mark, long maxRate, int framesPerSecond) {
    ModelCamera small = new ModelCamera(mark);
    LocalTrack video = (LocalTrack) large.track;
    return small.start(
        time, framesPerSecond, video.addLayer(1280 >> mark, 720 >> mark, maxRate, small));
  }

  /** The sink of a track such as {@code ada/camera}. */
  Sink sink(String name) {
    return sinks.getOrDefault(name, new Sink(time));
  }

  Participant participant(String identity) {
    return present.stream().filter(p -> p.identity().equals(identity)).findAny().orElseThrow();
  }

  private void note(String event) {
    expect(!closed, "a call came after onClosed");
    events.add(event);
  }

  /** An error, since a room only logs its listener's exceptions. */
  private static void expect(boolean holds, String otherwise) {
    if (!holds) {
      throw new AssertionError(otherwise);
    }
  }

  @Override
  public void onJoined(Room joined) {
    expect(events.isEmpty(), "onJoined was not the first call");
    note("joined as " + joined.self().identity());
  }

  @Override
  public void onParticipantJoined(Participant participant) {
    expect(present.add(participant), "a participant joined twice");
    note(participant + " came");
  }

  @Override
  public void onMetadataChanged(Participant participant) {
    note(participant + " is " + participant.metadata());
  }

  @Override
  public void onParticipantLeft(Participant participant) {
    expect(present.remove(participant), "a stranger left");
    expect(
        tracks.values().stream().noneMatch(track -> track.participant().equals(participant)),
        "a track outlived its participant");
    note(participant + " left");
  }

  @Override
  public FrameListener onTrack(RemoteTrack track) {
    String name = track.participant().identity() + "/" + track.spec().name();
    expect(present.contains(track.participant()), "a stranger has a track");
    expect(tracks.put(name, track) == null, "two tracks have one name");
    note(name + " started");
    onTrack.accept(track);
    Sink sink = new Sink(time);
    sink.whenEnded =
        () -> {
          tracks.remove(name);
          note(name + " ended");
        };
    sinks.put(name, sink);
    return sink;
  }

  @Override
  public void onActiveSpeakers(List<Participant> loudestFirst) {
    speakers = loudestFirst;
  }

  @Override
  public void onMessage(Participant sender, byte[] message) {
    expect(present.contains(sender), "a stranger sent a message");
    messages.add(sender + ": " + new String(message, UTF_8));
  }

  @Override
  public void onDecryptionFailed(Participant participant) {
    note(participant + " is unreadable");
  }

  @Override
  public void onReconnecting(RoomException cause) {
    note("reconnecting");
  }

  @Override
  public void onReconnected() {
    note("reconnected");
  }

  @Override
  public void onFailed(RoomException cause) {
    failure = cause;
  }

  @Override
  public void onClosed() {
    expect(present.isEmpty(), "a participant outlived the room");
    note("closed");
    closed = true;
  }
}
