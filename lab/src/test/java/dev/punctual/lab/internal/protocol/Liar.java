package dev.punctual.lab.internal.protocol;

import static dev.punctual.internal.wire.Negotiation.ACK_DELAY_EXPONENT;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.dtp.internal.frame.StreamFrames;
import dev.punctual.internal.wire.AckFormat;
import dev.punctual.internal.wire.AckFrame;
import dev.punctual.internal.wire.QuicFrameType;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.PacketFilter;
import java.nio.ByteBuffer;
import java.util.SplittableRandom;

/** Rewrites every time in a receiver's feedback, and leaves what it acknowledges as it is. */
final class Liar implements PacketFilter {
  /** The stories that would make a path look better than it is. */
  enum Lie {
    /** The packets of each ACK all arrived at once. */
    NO_SPREAD,
    /** Every packet took the same time. */
    NO_QUEUE,
    /** Both at once. */
    NO_SPREAD_OR_QUEUE,
    HALF_SPEED_CLOCK,
    FROZEN_CLOCK,
    NOISE
  }

  private static final long EPOCH_MICROS = 1_000_000;

  private final Lie lie;
  private final AckFormat format;
  private final Flow flow;
  private final PacketTimes sender;
  private final SplittableRandom random = new SplittableRandom(1);
  private final AckFrame ack = new AckFrame();
  int rewrittenAcks;

  Liar(Lie lie, Flow flow) {
    this.lie = lie;
    this.flow = flow;
    format = AckFormat.best(flow.receiver().agreement());
    sender = PacketTimes.of(flow.sender());
  }

  @Override
  public boolean passes(long packetNumber, ByteBuffer frames) {
    ByteBuffer in = frames.duplicate();
    int type = (int) Varint.read(in);
    if (type != QuicFrameType.PING && type != StreamFrames.MAX_DATA) {
      try {
        ack.read(format, type, in, ACK_DELAY_EXPONENT, 0);
      } catch (ProtocolViolation violation) {
        throw new AssertionError(violation);
      }
      rewrite(in, frames);
    }
    return true;
  }

  /** The packet cannot grow, so the oldest timestamps give way if they must. */
  private void rewrite(ByteBuffer rest, ByteBuffer frames) {
    long largestMicros = claimedMicros(ack.largest(0));
    ByteBuffer tail = rewriteTail(rest, largestMicros + ack.delayMicros);
    ack.unixMicros = largestMicros;
    long[] numbers = new long[ack.timestamps.size()];
    for (int entry = 0; entry < numbers.length; entry++) {
      numbers[entry] = ack.timestamps.packetNumber(entry);
    }
    ByteBuffer out = ByteBuffer.allocate(4096);
    int count = numbers.length;
    do {
      ack.timestamps.clear();
      long micros = largestMicros;
      for (int entry = 0; entry < count; entry++) {
        boolean spread = lie != Lie.NO_SPREAD && lie != Lie.NO_SPREAD_OR_QUEUE;
        micros = spread ? Math.min(micros, claimedMicros(numbers[entry])) : micros;
        ack.timestamps.add(numbers[entry], micros);
      }
      ack.write(out.clear(), ACK_DELAY_EXPONENT, 0);
      out.put(tail.duplicate());
    } while (out.position() > frames.remaining() && count-- > 0);
    frames.put(out.array(), 0, out.position()).put(new byte[frames.remaining()]);
    rewrittenAcks++;
  }

  private static ByteBuffer rewriteTail(ByteBuffer in, long sentMicros) {
    ByteBuffer out = ByteBuffer.allocate(1500);
    while (in.hasRemaining()) {
      long type = Varint.read(in);
      Varint.write(out, type);
      if (type == QuicFrameType.TIMESTAMP) {
        Varint.read(in);
        Varint.write(out, sentMicros >> ACK_DELAY_EXPONENT);
      } else if (type == QuicFrameType.MINOWD_ACK) {
        // A longer hold, in as many bytes, makes the round trip look short.
        long held = Varint.read(in);
        Varint.write(out, Varint.size(2 * held) == Varint.size(held) ? 2 * held : held);
        Varint.write(out, Varint.read(in));
      } else if (type != QuicFrameType.PING && type != QuicFrameType.PADDING) {
        Varint.write(out, Varint.read(in));
      }
    }
    return out.flip();
  }

  private long claimedMicros(long packetNumber) {
    long heldSinceMicros = flow.receiver().nowMicros() - ack.delayMicros;
    long sentMicros = sender.sentMicros(packetNumber);
    return EPOCH_MICROS
        + switch (lie) {
          case NO_SPREAD -> heldSinceMicros;
          case NO_QUEUE, NO_SPREAD_OR_QUEUE -> sentMicros;
          case HALF_SPEED_CLOCK -> heldSinceMicros / 2;
          case FROZEN_CLOCK -> 0;
          case NOISE -> random.nextLong(1L << 29);
        };
  }
}
