package dev.punctual.desktop.internal.call;

import dev.punctual.cli.internal.Failures;
import dev.punctual.media.FrameListener;
import dev.punctual.rooms.Participant;
import dev.punctual.rooms.RemoteTrack;
import dev.punctual.rooms.RoomException;
import dev.punctual.rooms.RoomListener;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The receiving side of a call: plays whoever is in the room on the outputs. */
final class Call implements RoomListener {
  private final List<Output> outputs;
  private final Executor decoders;
  private final LongSupplier clockMicros;
  private final Consumer<String> log;
  private final Consumer<RoomException> onFailure;
  private final Map<Participant, Remote> remotes = new HashMap<>();
  private volatile @Nullable RoomException outage;

  Call(
      List<Output> outputs,
      Executor decoders,
      LongSupplier clockMicros,
      Consumer<String> log,
      Consumer<RoomException> onFailure) {
    this.outputs = outputs;
    this.decoders = decoders;
    this.clockMicros = clockMicros;
    this.log = log;
    this.onFailure = onFailure;
  }

  @Override
  public FrameListener onTrack(RemoteTrack track) {
    if (!Remote.plays(track.spec())) {
      track.unsubscribe();
      return frame -> {};
    }
    return remotes.computeIfAbsent(track.participant(), this::welcome).play(track);
  }

  private Remote welcome(Participant participant) {
    Remote remote = new Remote(participant.identity(), outputs, decoders, clockMicros);
    outputs.forEach(output -> output.onArrived(remote));
    return remote;
  }

  @Override
  public void onTrackChanged(RemoteTrack track) {
    Remote remote = remotes.get(track.participant());
    if (remote != null) {
      outputs.forEach(output -> output.onChanged(remote));
    }
  }

  @Override
  public void onActiveSpeakers(List<Participant> speakers) {
    List<String> names = speakers.stream().map(Participant::identity).toList();
    outputs.forEach(output -> output.onSpeakers(names));
  }

  @Override
  public void onParticipantLeft(Participant participant) {
    Remote remote = remotes.remove(participant);
    if (remote != null) {
      outputs.forEach(output -> output.onLeft(remote));
    }
  }

  @Override
  public void onDecryptionFailed(Participant participant) {
    log.accept(participant.identity() + " encrypts from end to end, and cannot be played");
  }

  @Override
  public void onReconnecting(RoomException cause) {
    outage = cause;
    log.accept("reconnecting: " + Failures.printable(cause.getMessage()));
  }

  @Override
  public void onReconnected() {
    outage = null;
    log.accept("reconnected");
  }

  @Override
  public void onFailed(RoomException cause) {
    onFailure.accept(cause);
  }

  /** Why the connection was lost, if it has not come back. */
  Optional<RoomException> outage() {
    return Optional.ofNullable(outage);
  }
}
