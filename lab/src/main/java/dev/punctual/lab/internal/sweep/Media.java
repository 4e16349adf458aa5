package dev.punctual.lab.internal.sweep;

import static dev.punctual.lab.internal.sweep.Words.rate;
import static dev.punctual.lab.internal.sweep.Words.time;

import dev.punctual.Delivery;
import dev.punctual.gcc.RateLimits;
import dev.punctual.lab.internal.sim.FixedSource;
import dev.punctual.lab.internal.sim.Source;
import dev.punctual.lab.internal.sim.VideoSource;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** What each of our flows sends in a draw. */
public final class Media {
  static final int AUDIO_PRIORITY = 0;
  static final int PICTURE_PRIORITY = 1;

  private static final long AUDIO_BITS_PER_SECOND = 32_000;
  private static final long LEAST_VIDEO_BITS_PER_SECOND = 50_000;
  private static final long START_BITS_PER_SECOND = 1_000_000;
  private static final int FRAMES_PER_SECOND = 30;
  private static final int AUDIO_BLOCKS_PER_SECOND = 50;
  private static final Duration SLIDE_DEADLINE = Duration.ofSeconds(2);

  /** IP, UDP, QUIC's header and tag, and the frames around a block's bytes. */
  private static final int HEADER_BYTES = 80;

  private static final int PACKET_PAYLOAD_BYTES = 1500 - HEADER_BYTES;

  /** The kinds of source. */
  public enum Kind {
    VIDEO,
    AUDIO,
    SLIDES,
    FIXED_RATE
  }

  private final Kind kind;
  private final boolean hasAudio;
  private final Duration deadline;
  private final long mostBitsPerSecond;
  private final Duration lag;
  private final double miss;
  private final int keyFrameInterval;
  private final int keyFrameWeight;
  private final long fixedBitsPerSecond;
  private final int slideBytes;
  private final int slideSeconds;

  /** Seven draws in ten have adaptive video, the only source that a better estimate can help. */
  Media(Dice dice) {
    this(
        dice,
        dice.chance(0.7)
            ? Kind.VIDEO
            : dice.oneOf(new Kind[] {Kind.AUDIO, Kind.SLIDES, Kind.FIXED_RATE}));
  }

  Media(Dice dice, Kind kind) {
    this.kind = kind;
    hasAudio = dice.chance(0.5) || kind == Kind.AUDIO;
    deadline = Dice.millis(dice.logUniform(100, 1000));
    mostBitsPerSecond = dice.chance(0.25) ? 2_500_000 : 20_000_000;
    lag = Dice.millis(dice.uniform(0, 1000));
    miss = Math.round(dice.uniform(-20, 20)) / 100.0;
    keyFrameInterval = (int) (FRAMES_PER_SECOND * dice.uniform(2, 10));
    keyFrameWeight = (int) dice.uniform(3, 9);
    fixedBitsPerSecond = Math.round(dice.logUniform(64e3, (double) mostBitsPerSecond / 2));
    slideBytes = 1000 * (int) dice.logUniform(20, 200);
    slideSeconds = (int) dice.uniform(2, 6);
  }

  public Kind kind() {
    return kind;
  }

  public boolean hasAudio() {
    return hasAudio;
  }

  /** That of audio and video. A slide has two seconds. */
  public Duration deadline() {
    return deadline;
  }

  Duration longestDeadline() {
    return kind == Kind.SLIDES ? SLIDE_DEADLINE : deadline;
  }

  public RateLimits limits() {
    long least =
        (hasAudio ? AUDIO_BITS_PER_SECOND : 0)
            + (kind == Kind.AUDIO ? 0 : LEAST_VIDEO_BITS_PER_SECOND);
    return new RateLimits(least, START_BITS_PER_SECOND, mostBitsPerSecond);
  }

  /** The least that a flow's sources send, with their packets' headers. */
  public double lowestWireBitsPerSecond() {
    double audio = hasAudio ? onTheWire(AUDIO_BITS_PER_SECOND, AUDIO_BLOCKS_PER_SECOND) : 0;
    return audio
        + switch (kind) {
          case VIDEO -> onTheWire(LEAST_VIDEO_BITS_PER_SECOND * (1 + miss), FRAMES_PER_SECOND);
          case AUDIO -> 0;
          case SLIDES -> onTheWire(8.0 * slideBytes / slideSeconds, 1.0 / slideSeconds);
          case FIXED_RATE -> onTheWire((double) fixedBitsPerSecond, FRAMES_PER_SECOND);
        };
  }

  Source[] sources(double toSecond, boolean audioAlone) {
    List<Source> sources = new ArrayList<>();
    if (hasAudio) {
      Delivery audio = Delivery.within(deadline).withPriority(AUDIO_PRIORITY);
      sources.add(FixedSource.audio(AUDIO_BITS_PER_SECOND, audio).between(0, toSecond));
    }
    if (kind != Kind.AUDIO && !audioAlone) {
      sources.add(pictures(toSecond));
    }
    return sources.toArray(Source[]::new);
  }

  @Override
  public String toString() {
    String pictures =
        switch (kind) {
          case VIDEO ->
              "video to %s (lag %s, miss %s%%, %sx key frame every %s)"
                  .formatted(
                      rate((double) mostBitsPerSecond),
                      time(lag),
                      Math.round(100 * miss),
                      keyFrameWeight,
                      keyFrameInterval);
          case AUDIO -> "audio";
          case SLIDES -> "slides of " + slideBytes / 1000 + "kB every " + slideSeconds + "s";
          case FIXED_RATE -> "fixed " + rate((double) fixedBitsPerSecond);
        };
    return pictures + (hasAudio && kind != Kind.AUDIO ? " + audio" : "") + " in " + time(deadline);
  }

  private Source pictures(double toSecond) {
    Delivery delivery = Delivery.within(longestDeadline()).withPriority(PICTURE_PRIORITY);
    return switch (kind) {
      case SLIDES -> FixedSource.slides(slideBytes, slideSeconds, delivery).between(0, toSecond);
      case FIXED_RATE ->
          new FixedSource(fixedBitsPerSecond, FRAMES_PER_SECOND, delivery).between(0, toSecond);
      case VIDEO, AUDIO ->
          new VideoSource(delivery)
              .range(LEAST_VIDEO_BITS_PER_SECOND, mostBitsPerSecond)
              .keyFrames(keyFrameInterval, keyFrameWeight)
              .lag(lag)
              .miss(miss)
              .between(0, toSecond);
    };
  }

  private static double onTheWire(double bitsPerSecond, double blocksPerSecond) {
    double packetsPerBlock = Math.ceil(bitsPerSecond / 8 / blocksPerSecond / PACKET_PAYLOAD_BYTES);
    return bitsPerSecond + 8 * HEADER_BYTES * packetsPerBlock * blocksPerSecond;
  }
}
