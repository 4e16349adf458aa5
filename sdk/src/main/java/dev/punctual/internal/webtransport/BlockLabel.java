package dev.punctual.internal.webtransport;

import dev.punctual.Delivery;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.internal.engine.report.Deliveries;
import dev.punctual.internal.http3.Varints;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * What a page that takes reports puts before each block, in place of BLOCK_INFO.
 *
 * @param number the page's name for the block
 * @param writtenMicros when the page began to write it, on the page's clock
 * @param waitedMicros how long it had waited in the page by then
 */
record BlockLabel(long number, long writtenMicros, long waitedMicros, Delivery delivery) {
  private static final int FIELDS = 5;

  /** Thirty-four years, which keeps sums of times from overflowing. */
  private static final long LATEST_MILLIS = 1L << 40;

  /** Takes a label from a stream's bytes; or takes nothing if it is not whole yet. */
  static @Nullable BlockLabel read(ByteBuffer in) {
    if (!Varints.has(in, FIELDS)) {
      return null;
    }
    long number = Varint.read(in) & Varint.MAX >> 1;
    long writtenMicros = readMicros(in);
    long waitedMicros = readMicros(in);
    long deadlineMicros = readMicros(in);
    return new BlockLabel(
        number,
        writtenMicros,
        waitedMicros,
        Deliveries.of(
            deadlineMicros == 0 ? BlockInfo.NO_DEADLINE : deadlineMicros, Varint.read(in)));
  }

  private static long readMicros(ByteBuffer in) {
    return 1000 * Math.min(Varint.read(in), LATEST_MILLIS);
  }
}
