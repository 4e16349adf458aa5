package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.record.Recorder;
import dev.punctual.rooms.RemoteTrack;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a recorder with the first other participant: its voice, and its screen while it shares one
 * or else its camera. It goes by the name, so it takes up again with one who leaves and comes back.
 */
final class Follower implements Output {
  private final Recorder recorder;
  private volatile @Nullable String name;
  private volatile boolean present;
  private Remote.@Nullable Video watched;

  Follower(Recorder recorder) {
    this.recorder = recorder;
  }

  @Override
  public void onArrived(Remote remote) {
    if (name == null) {
      name = remote.name;
    }
    present |= follows(remote);
  }

  @Override
  public synchronized void onChanged(Remote remote) {
    if (!follows(remote)) {
      return;
    }
    remote.microphone().ifPresent(RemoteTrack::subscribe);
    Remote.Video video =
        remote.screen().or(() -> remote.camera().filter(Remote.Video::isOn)).orElse(null);
    if (Objects.equals(video, watched)) {
      return;
    }
    watched = video;
    if (video == null) {
      recorder.blank();
    } else {
      video.wantInFull();
      recorder.expectVideo(video.size());
    }
  }

  @Override
  public synchronized void onPicture(Remote.Video video, Picture picture, long timeMicros) {
    if (video.equals(watched)) {
      recorder.addPicture(picture, timeMicros);
    }
  }

  @Override
  public void onAudioFrame(Remote remote, byte[] frame, long timeMicros) {
    if (follows(remote)) {
      recorder.addSound(frame, timeMicros);
    }
  }

  @Override
  public void onLeft(Remote remote) {
    present &= !follows(remote);
  }

  private boolean follows(Remote remote) {
    return remote.name.equals(name);
  }

  /** Call it a few times a second. The file does not grow while the participant is away. */
  void save(long nowMicros) {
    if (present) {
      recorder.fillTo(nowMicros);
    }
    recorder.save();
  }

  /** Says who is in the file, or that there is none. */
  String describe(Path file) {
    if (!recorder.hasStarted()) {
      return "nothing came to record, so " + file + " was not written";
    }
    return (recorder.hasFailed() ? "could not record " : "recorded ") + name + " to " + file;
  }
}
