package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.codec.CodecException;
import dev.punctual.desktop.internal.codec.H264Decoder;
import dev.punctual.desktop.internal.codec.Opus;
import dev.punctual.desktop.internal.codec.OpusDecoder;
import dev.punctual.desktop.internal.codec.Size;
import dev.punctual.desktop.internal.play.VideoPlayer;
import dev.punctual.media.FrameListener;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.RemoteTrack;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Another participant: decodes its camera, screen and microphone for the outputs. */
final class Remote {
  final String name;
  private final List<Output> outputs;
  private final Executor decoders;
  private final LocalTimes times;
  private final AtomicLong audioErrors = new AtomicLong();

  // The latest of each. One that has ended stays, for its figures.
  private volatile @Nullable Voice voice;
  private volatile @Nullable Video camera;
  private volatile @Nullable Video screen;

  Remote(String name, List<Output> outputs, Executor decoders, LongSupplier clockMicros) {
    this.name = name;
    this.outputs = outputs;
    this.decoders = decoders;
    times = new LocalTimes(clockMicros);
  }

  /** True for the three tracks that a call plays. */
  static boolean plays(TrackSpec spec) {
    return spec.kind() == TrackKind.AUDIO
        ? spec.name().equals(AudioBroadcast.TRACK) && spec.codec().name().equals(Opus.CODEC_NAME)
        : List.of(VideoBroadcast.TRACK, ScreenBroadcast.TRACK).contains(spec.name())
            && spec.codec().name().equals(H264Decoder.CODEC_NAME);
  }

  FrameListener play(RemoteTrack track) {
    if (track.spec().kind() == TrackKind.AUDIO) {
      Voice added = new Voice(track);
      voice = added;
      reportChange();
      return added;
    }
    Video added = new Video(track);
    if (track.spec().name().equals(ScreenBroadcast.TRACK)) {
      screen = added;
    } else {
      camera = added;
    }
    reportChange();
    return added;
  }

  private void reportChange() {
    outputs.forEach(output -> output.onChanged(this));
  }

  Optional<Video> camera() {
    return Optional.ofNullable(camera);
  }

  /** The screen, while it is shared. */
  Optional<Video> screen() {
    return Optional.ofNullable(screen).filter(Video::isOn);
  }

  Optional<RemoteTrack> microphone() {
    return Optional.ofNullable(voice).map(latest -> latest.track);
  }

  /** What has been decoded of the camera, or of the screen if there is no camera. */
  VideoPlayer.Progress decoded() {
    return camera()
        .or(() -> Optional.ofNullable(screen))
        .map(Video::decoded)
        .orElse(VideoPlayer.Progress.NONE);
  }

  long codecErrors() {
    return audioErrors.get()
        + Stream.of(camera, screen).mapToLong(v -> v == null ? 0 : v.decoded().errors()).sum();
  }

  /** A camera or a screen. */
  final class Video implements FrameListener {
    final RemoteTrack track;
    private final VideoPlayer player;
    private volatile boolean ended;
    private volatile boolean wantedInFull;

    private Video(RemoteTrack track) {
      this.track = track;
      player =
          new VideoPlayer(
              track,
              decoders,
              times.newTrack(),
              (picture, micros) -> outputs.forEach(o -> o.onPicture(this, picture, micros)));
    }

    Remote owner() {
      return Remote.this;
    }

    boolean isOn() {
      return !ended && !track.isMuted();
    }

    Size size() {
      return new Size(track.spec().codec().width(), track.spec().codec().height());
    }

    VideoPlayer.Progress decoded() {
      return player.progress();
    }

    /** Asks for the whole picture from now on, however small it is shown. */
    void wantInFull() {
      wantedInFull = true;
      track.setShownSize(size().width(), size().height());
    }

    void setShownSize(int width, int height) {
      if (!wantedInFull) {
        track.setShownSize(width, height);
      }
    }

    @Override
    public void onFrame(ReceivedFrame frame) {
      player.onFrame(frame);
    }

    @Override
    public void onEnded() {
      ended = true;
      player.onEnded();
      reportChange();
    }
  }

  /** Opus decodes in microseconds, so this stays on the room's thread. */
  private final class Voice implements FrameListener {
    final RemoteTrack track;
    private final OpusDecoder decoder = new OpusDecoder();
    private final LongUnaryOperator localTime = times.newTrack();

    Voice(RemoteTrack track) {
      this.track = track;
    }

    @Override
    public void onFrame(ReceivedFrame frame) {
      try {
        short[] samples = decoder.decode(frame.data());
        if (samples.length > 0) {
          long timeMicros = localTime.applyAsLong(frame.presentationMicros());
          sound(samples);
          outputs.forEach(output -> output.onAudioFrame(Remote.this, frame.data(), timeMicros));
        }
      } catch (CodecException e) {
        audioErrors.incrementAndGet();
      }
    }

    @Override
    public void onGap(long durationMicros) {
      for (long left = durationMicros; left > Opus.FRAME_MICROS / 2; left -= Opus.FRAME_MICROS) {
        sound(decoder.conceal());
      }
    }

    private void sound(short[] samples) {
      outputs.forEach(output -> output.onSound(Remote.this, samples));
    }

    @Override
    public void onEnded() {
      decoder.close();
    }
  }
}
