package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.play.Ending;
import dev.punctual.desktop.internal.play.Metronome;
import dev.punctual.desktop.internal.play.VideoFormat;
import dev.punctual.desktop.internal.source.AudioSource;
import dev.punctual.desktop.internal.source.Display;
import dev.punctual.desktop.internal.source.VideoSource;
import dev.punctual.rooms.LocalTrack;
import dev.punctual.rooms.Room;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The sending side of a call: feeds the sources to their tracks in real time. One clock stamps them
 * all, which keeps them in step. Any thread may turn them off and on.
 */
final class Capture implements AutoCloseable {
  private static final int AUDIO_FRAMES_PER_SECOND = 50;

  /** After a hitch, sound is caught up on; a picture that is late is of less use than the next. */
  private static final int AUDIO_CATCH_UP_FRAMES = 10;

  private static final int VIDEO_CATCH_UP_FRAMES = 1;

  final Optional<LocalTrack> microphone;
  final Optional<LocalTrack> camera;
  private final Room room;
  private final Ending ending;
  private final ArrayDeque<Runnable> toStop = new ArrayDeque<>();
  private final ArrayDeque<Runnable> toStopSharing = new ArrayDeque<>();
  private final long startNanos;
  private boolean closed;

  /** The preview gets each of this end's pictures, or null while the camera is off. */
  Capture(
      Room room,
      Sources sources,
      VideoFormat format,
      Consumer<@Nullable Picture> preview,
      Ending ending) {
    this.room = room;
    this.ending = ending;
    Optional<AudioBroadcast> audio = sources.audio().map(source -> new AudioBroadcast(room));
    Optional<VideoBroadcast> video =
        sources.video().map(source -> new VideoBroadcast(room, format.withSize(source.size())));
    microphone = audio.map(broadcast -> broadcast.track);
    camera = video.map(broadcast -> broadcast.track);
    // The slow first steps come before time zero, or receivers would take them for jitter.
    sources.video().ifPresent(source -> preview.accept(source.pictureAt(0)));
    startNanos = System.nanoTime();
    audio.ifPresent(broadcast -> start(broadcast, sources.audio().orElseThrow()));
    video.ifPresent(broadcast -> start(broadcast, sources.video().orElseThrow(), format, preview));
  }

  private void start(AudioBroadcast broadcast, AudioSource source) {
    LongConsumer step = micros -> broadcast.send(source.frameAt(micros), micros);
    toStop.push(broadcast::close);
    toStop.push(repeat("audio", AUDIO_FRAMES_PER_SECOND, AUDIO_CATCH_UP_FRAMES, step)::close);
  }

  private void start(
      VideoBroadcast broadcast,
      VideoSource source,
      VideoFormat format,
      Consumer<@Nullable Picture> preview) {
    LongConsumer step =
        micros -> {
          Picture picture = source.pictureAt(micros);
          broadcast.send(picture, micros);
          preview.accept(broadcast.track.isMuted() ? null : picture);
        };
    toStop.push(broadcast::close);
    toStop.push(repeat("video", format.framesPerSecond(), VIDEO_CATCH_UP_FRAMES, step)::close);
  }

  /**
   * Starts or stops sharing the main display.
   *
   * @throws CodecException if the platform does not allow it
   */
  synchronized void setSharing(boolean sharing) {
    while (!toStopSharing.isEmpty()) {
      toStopSharing.pop().run();
    }
    if (sharing && !closed) {
      Display display = new Display();
      ScreenBroadcast broadcast = new ScreenBroadcast(room, display.size());
      LongConsumer step = micros -> broadcast.send(display.capture(), micros);
      toStopSharing.push(broadcast::close);
      toStopSharing.push(repeat("screen", ScreenBroadcast.FRAMES_PER_SECOND, 0, step)::close);
    }
  }

  synchronized boolean isSharing() {
    return !toStopSharing.isEmpty();
  }

  private Metronome repeat(String name, int perSecond, int catchUpBeats, LongConsumer step) {
    return new Metronome(name, startNanos, perSecond, catchUpBeats, step, ending::fail);
  }

  @Override
  public synchronized void close() {
    closed = true;
    setSharing(false);
    toStop.forEach(Runnable::run);
  }
}
