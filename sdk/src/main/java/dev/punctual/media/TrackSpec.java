package dev.punctual.media;

import static dev.punctual.internal.media.Checks.checkRateRange;
import static dev.punctual.internal.media.Checks.checkText;

import dev.punctual.Delivery;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Describes a track: its names, its codec, how its frames are delivered and what rate it needs.
 * Start from a preset. Immutable. A bad value throws {@link IllegalArgumentException}.
 *
 * <p>A name has up to 255 bytes of UTF-8 and no control characters.
 */
public final class TrackSpec {
  private final String source;
  private final String name;
  private final Codec codec;
  private final Delivery delivery;
  private final long minBitsPerSecond;
  private final long maxBitsPerSecond;

  private TrackSpec(
      String source, String name, Codec codec, Delivery delivery, long minRate, long maxRate) {
    checkRateRange(codec.kind(), minRate, maxRate);
    this.source = checkText("a track's source", source, 0);
    this.name = checkText("a track's name", name, 1);
    this.codec = codec;
    this.delivery = delivery;
    this.minBitsPerSecond = minRate;
    this.maxBitsPerSecond = maxRate;
  }

  /** Speech: a 300 ms deadline, priority 0, 16 to 32 kbit/s. */
  public static TrackSpec conferenceAudio(String name, Codec codec) {
    return preset(TrackKind.AUDIO, name, codec, within(300, 0), 16_000, 32_000);
  }

  /** A camera: a 400 ms deadline, priority 4, 100 kbit/s to 2.5 Mbit/s. */
  public static TrackSpec conferenceVideo(String name, Codec codec) {
    return preset(TrackKind.VIDEO, name, codec, within(400, 4), 100_000, 2_500_000);
  }

  /**
   * A shared screen, which sends rarely, in bursts or not at all: a 2 s deadline, priority 4, 50
   * kbit/s to 4 Mbit/s. Answer each request for a key frame, even if the picture has not changed.
   */
  public static TrackSpec screen(String name, Codec codec) {
    return preset(TrackKind.VIDEO, name, codec, within(2_000, 4), 50_000, 4_000_000);
  }

  /** A game's sound: a 100 ms deadline, priority 0, 32 to 128 kbit/s. */
  public static TrackSpec gameAudio(String name, Codec codec) {
    return preset(TrackKind.AUDIO, name, codec, within(100, 0), 32_000, 128_000);
  }

  /** A game's picture: a 100 ms deadline, priority 2, 300 kbit/s to 50 Mbit/s. */
  public static TrackSpec gameVideo(String name, Codec codec) {
    return preset(TrackKind.VIDEO, name, codec, within(100, 2), 300_000, 50_000_000);
  }

  /** Reliable, ordered messages for input and control: priority 0, with no rate set aside. */
  public static TrackSpec data(String name) {
    return data(name, Codec.data("bytes"));
  }

  /** Like {@link #data(String)}, naming the messages' format. */
  public static TrackSpec data(String name, Codec format) {
    return preset(TrackKind.DATA, name, format, Delivery.reliable(), 0, 0);
  }

  private static TrackSpec preset(
      TrackKind kind, String name, Codec codec, Delivery delivery, long minRate, long maxRate) {
    if (codec.kind() != kind) {
      throw new IllegalArgumentException(
          "this preset is for " + kind + ", but " + codec + " is for " + codec.kind());
    }
    return new TrackSpec("", name, codec, delivery, minRate, maxRate);
  }

  private static Delivery within(int deadlineMillis, int priority) {
    return Delivery.within(Duration.ofMillis(deadlineMillis)).withPriority(priority);
  }

  /** The same track under another name. */
  public TrackSpec withName(String name) {
    return new TrackSpec(source, name, codec, delivery, minBitsPerSecond, maxBitsPerSecond);
  }

  /**
   * Names where the track comes from, such as a participant. The tracks of one source take their
   * presentation times from one clock, and are played in step. Default: empty.
   */
  public TrackSpec withSource(String source) {
    return new TrackSpec(source, name, codec, delivery, minBitsPerSecond, maxBitsPerSecond);
  }

  /**
   * Sets how long after {@code send} an audio or video frame is still of use. A key frame or
   * another large one, and the frames queued behind it, also get the time it takes at the track's
   * rate.
   */
  public TrackSpec withDeadline(Duration deadline) {
    if (kind() == TrackKind.DATA) {
      throw new IllegalArgumentException("a data track is reliable and has no deadline");
    }
    Delivery changed = Delivery.within(deadline).withPriority(delivery.priority());
    return new TrackSpec(source, name, codec, changed, minBitsPerSecond, maxBitsPerSecond);
  }

  /**
   * Sets the priority, from 0 (first) to 255, both of the track's frames and of its claim on the
   * rate. Delta frames travel four levels lower, and discardable frames eight.
   */
  public TrackSpec withPriority(int priority) {
    Delivery changed = delivery.withPriority(priority);
    return new TrackSpec(source, name, codec, changed, minBitsPerSecond, maxBitsPerSecond);
  }

  /**
   * Sets the range of the track's share. Tracks get their minimums first and then up to their
   * maximums, both in order of priority. Video that cannot have its minimum is paused. Only a data
   * track's minimum may be zero.
   */
  public TrackSpec withRateRange(long minBitsPerSecond, long maxBitsPerSecond) {
    return new TrackSpec(source, name, codec, delivery, minBitsPerSecond, maxBitsPerSecond);
  }

  /** See {@link #withSource}. */
  public String source() {
    return source;
  }

  /** The name, which no other open track of the same source has. */
  public String name() {
    return name;
  }

  /** What the track carries. */
  public TrackKind kind() {
    return codec.kind();
  }

  /** How to decode it. */
  public Codec codec() {
    return codec;
  }

  /** The deadline and priority of its frames. */
  public Delivery delivery() {
    return delivery;
  }

  /** See {@link #withRateRange}. */
  public long minBitsPerSecond() {
    return minBitsPerSecond;
  }

  /** See {@link #withRateRange}. */
  public long maxBitsPerSecond() {
    return maxBitsPerSecond;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TrackSpec that
        && source.equals(that.source)
        && name.equals(that.name)
        && codec.equals(that.codec)
        && delivery.equals(that.delivery)
        && minBitsPerSecond == that.minBitsPerSecond
        && maxBitsPerSecond == that.maxBitsPerSecond;
  }

  @Override
  public int hashCode() {
    return Objects.hash(source, name, codec, delivery, minBitsPerSecond, maxBitsPerSecond);
  }

  @Override
  public String toString() {
    return (source.isEmpty() ? name : source + "/" + name) + " (" + codec + ")";
  }
}
