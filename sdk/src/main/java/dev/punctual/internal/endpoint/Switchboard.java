package dev.punctual.internal.endpoint;

import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Receiver;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Hands each datagram to the loop that its connection ID names: the first byte, modulo the number
 * of loops. So a connection stays on its loop whatever address, path or carrier it uses. Any thread
 * may call it.
 */
final class Switchboard implements Receiver {
  private static final int SHORT_HEADER_ID_OFFSET = 1;
  private static final int LONG_HEADER_ID_OFFSET = 6;

  private final List<? extends Receiver> loops;
  private final Receiver own;

  /** A bit for each loop that has been handed a datagram in this batch. */
  private final AtomicLong handed = new AtomicLong();

  /** For the socket of the loop {@code own}, which hears its errors. */
  Switchboard(List<? extends Receiver> loops, Receiver own) {
    this.loops = loops;
    this.own = own;
  }

  /** Changes a random ID as little as will make it name this loop. */
  static void steer(byte[] id, int loop, int loops) {
    int steered = (id[0] & 0xff) / loops * loops + loop;
    id[0] = (byte) (steered > 0xff ? loop : steered);
  }

  @Override
  public void onDatagram(ByteBuffer datagram, FourTuple path, long arrivalMicros, Ecn ecn) {
    int start = datagram.position();
    boolean isLong = LongHeader.startsWith(datagram.get(start));
    int idStart = start + (isLong ? LONG_HEADER_ID_OFFSET : SHORT_HEADER_ID_OFFSET);
    if (idStart < datagram.limit()) {
      int loop = (datagram.get(idStart) & 0xff) % loops.size();
      loops.get(loop).onDatagram(datagram, path, arrivalMicros, ecn);
      if ((handed.get() >> loop & 1) == 0) {
        handed.accumulateAndGet(1L << loop, (all, one) -> all | one);
      }
    }
  }

  @Override
  public void onBatchEnd() {
    for (long left = handed.getAndSet(0); left != 0; left &= left - 1) {
      loops.get(Long.numberOfTrailingZeros(left)).onBatchEnd();
    }
  }

  @Override
  public void onError(IOException error) {
    own.onError(error);
  }
}
