package dev.punctual.internal.wire;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FRAME_ENCODING_ERROR;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** An ACK in any of its layouts. Reused from frame to frame. */
public final class AckFrame {
  /** Lower ranges than these are checked and then ignored, as if the ACK had ended before them. */
  public static final int MAX_RANGES = 512;

  /** The delay that stands for any longer one, so that sums of times cannot overflow. */
  private static final long LONGEST_DELAY_MICROS = 1L << 40;

  public AckFormat format = AckFormat.PLAIN;
  public long pathId;
  public long delayMicros;
  public boolean ecn;
  public final long[] ecnCounts = new long[3];
  public final ReceiveTimestamps timestamps = new ReceiveTimestamps();

  /** In the {@link AckFormat#TIMESTAMPED} layout, when the largest packet arrived. */
  public long unixMicros;

  // largest, smallest, largest, smallest ...: the highest range first.
  private long[] bounds = new long[2];
  private int rangeCount;
  private int rangeBytes;

  /** Scales a delay field. */
  public static long delayMicros(long field, int exponent) {
    return Math.min(field, LONGEST_DELAY_MICROS >> exponent) << exponent;
  }

  public void reset(AckFormat format) {
    this.format = format;
    pathId = 0;
    ecn = false;
    rangeCount = 0;
    rangeBytes = 0;
    timestamps.clear();
  }

  /** Adds a range below all the others, with at least one packet between. */
  public void addRange(long smallest, long largest) {
    if (2 * rangeCount == bounds.length) {
      bounds = Arrays.copyOf(bounds, 2 * bounds.length);
    }
    bounds[2 * rangeCount] = largest;
    bounds[2 * rangeCount + 1] = smallest;
    rangeBytes +=
        Varint.size(largest - smallest) + (rangeCount == 0 ? 0 : Varint.size(gap(rangeCount)));
    rangeCount++;
  }

  public int rangeCount() {
    return rangeCount;
  }

  /** The encoded size of the ranges. */
  public int rangeBytes() {
    return rangeBytes;
  }

  /** The largest packet number of a range, counting ranges from the highest. */
  public long largest(int range) {
    return bounds[2 * range];
  }

  public long smallest(int range) {
    return bounds[2 * range + 1];
  }

  public void write(ByteBuffer out, int delayExponent, int timestampExponent) {
    Varint.write(out, format.type(ecn));
    if (format.hasPathId()) {
      Varint.write(out, pathId);
    }
    Varint.write(out, largest(0));
    Varint.write(out, delayMicros >> delayExponent);
    Varint.write(out, rangeCount - 1);
    for (int range = 0; range < rangeCount; range++) {
      if (range > 0) {
        Varint.write(out, gap(range));
      }
      Varint.write(out, largest(range) - smallest(range));
    }
    for (int count = 0; ecn && count < ecnCounts.length; count++) {
      Varint.write(out, ecnCounts[count]);
    }
    if (format.hasReceiveTimestamps()) {
      timestamps.write(out, largest(0), timestampExponent, format.uncountedTimestamps());
    } else if (format == AckFormat.TIMESTAMPED) {
      Varint.write(out, unixMicros);
    }
  }

  /** Reads the fields that follow the type. A truncated frame throws a buffer underflow. */
  public void read(
      AckFormat format, int type, ByteBuffer in, int delayExponent, int timestampExponent)
      throws ProtocolViolation {
    reset(format);
    ecn = type == format.type(true);
    if (format.hasPathId()) {
      pathId = Varint.read(in);
    }
    long largest = Varint.read(in);
    delayMicros = delayMicros(Varint.read(in), delayExponent);
    long moreRanges = Varint.read(in);
    long smallest = readRange(largest, in);
    for (long range = 0; range < moreRanges; range++) {
      smallest = readRange(smallest - Varint.read(in) - 2, in);
    }
    for (int count = 0; ecn && count < ecnCounts.length; count++) {
      ecnCounts[count] = Varint.read(in);
    }
    if (format.hasReceiveTimestamps()) {
      timestamps.read(in, largest, timestampExponent, format.uncountedTimestamps());
    } else if (format == AckFormat.TIMESTAMPED) {
      unixMicros = Varint.read(in);
    }
  }

  private long gap(int range) {
    return smallest(range - 1) - largest(range) - 2;
  }

  private long readRange(long largest, ByteBuffer in) throws ProtocolViolation {
    long length = Varint.read(in);
    if (length > largest) {
      throw new ProtocolViolation(FRAME_ENCODING_ERROR, "an ACK names a negative packet number");
    }
    if (rangeCount < MAX_RANGES) {
      addRange(largest - length, largest);
    }
    return largest - length;
  }
}
