package dev.punctual.lab.internal.link;

import dev.punctual.internal.socket.Ecn;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * The coupled dual queue for L4S, with DualPI2's settings (RFC 9332, appendix A). ECT(1) packets go
 * first, and are marked from about a millisecond of waiting. The others wait under a PI controller,
 * whose level also marks the first kind, so that both kinds of flow get a like share.
 */
final class DualQueue implements ActiveQueue {
  private static final long RAMP_START_MICROS = 800;
  private static final double RAMP_MICROS = 400;
  private static final long CLASSIC_TARGET_MICROS = 15_000;
  private static final long UPDATE_MICROS = 16_000;
  private static final double ALPHA_PER_SECOND = 0.16;
  private static final double BETA_PER_SECOND = 3.2;
  private static final double COUPLING = 2;

  /** While both wait, the classic queue gets a tenth of the link. */
  private static final int L4S_WEIGHT = 9;

  /** A packet that found no other of its kind has only waited for the link, which is no queue. */
  private record Waiting(Transit packet, boolean foundOthers) {}

  private final ArrayDeque<Waiting> l4s = new ArrayDeque<>();
  private final ArrayDeque<Waiting> classic = new ArrayDeque<>();
  private final Share l4sSignals = new Share();
  private final Share overloadDrops = new Share();
  private final Share classicSignals = new Share();
  private long queuedBytes;
  private long classicCreditBytes;
  private double level;
  private long lastWaitMicros;
  private long nextUpdateMicros;

  @Override
  public void add(Transit packet, double roomBytes, long nowMicros) {
    updateLevel(nowMicros);
    if (queuedBytes + packet.sizeBytes() > roomBytes) {
      packet.drop(nowMicros);
      return;
    }
    ArrayDeque<Waiting> queue = packet.ecn() == Ecn.ECT_1 || packet.ecn() == Ecn.CE ? l4s : classic;
    queue.add(new Waiting(packet, !queue.isEmpty()));
    queuedBytes += packet.sizeBytes();
  }

  @Override
  public @Nullable Transit poll(long nowMicros) {
    updateLevel(nowMicros);
    while (!isEmpty()) {
      boolean contested = !l4s.isEmpty() && !classic.isEmpty();
      boolean takesL4s = contested ? classicCreditBytes <= 0 : classic.isEmpty();
      Waiting next = (takesL4s ? l4s : classic).remove();
      Transit packet = next.packet();
      queuedBytes -= packet.sizeBytes();
      if (takesL4s ? passesL4s(next, nowMicros) : passesClassic(packet)) {
        classicCreditBytes += contested ? (takesL4s ? 1L : -L4S_WEIGHT) * packet.sizeBytes() : 0;
        return packet;
      }
      packet.drop(nowMicros);
    }
    return null;
  }

  @Override
  public boolean isEmpty() {
    return queuedBytes == 0;
  }

  private boolean passesL4s(Waiting next, long nowMicros) {
    if (isOverloaded() && overloadDrops.picks(level * level)) {
      return false;
    }
    long waitMicros = next.foundOthers() ? nowMicros - next.packet().sentMicros() : 0;
    double ramp = (double) (waitMicros - RAMP_START_MICROS) / RAMP_MICROS;
    if (l4sSignals.picks(Math.max(ramp, COUPLING * level))) {
      next.packet().mark();
    }
    return true;
  }

  private boolean passesClassic(Transit packet) {
    return !classicSignals.picks(level * level) || (!isOverloaded() && packet.mark());
  }

  /** Marks are then not being heeded, so packets of every kind are dropped. */
  private boolean isOverloaded() {
    return COUPLING * level >= 1;
  }

  private void updateLevel(long nowMicros) {
    for (; nextUpdateMicros <= nowMicros; nextUpdateMicros += UPDATE_MICROS) {
      long waitMicros = Math.max(headWaitMicros(l4s), headWaitMicros(classic));
      double change =
          ALPHA_PER_SECOND * (double) (waitMicros - CLASSIC_TARGET_MICROS)
              + BETA_PER_SECOND * (double) (waitMicros - lastWaitMicros);
      level = Math.max(0, Math.min(1, level + change / 1e6));
      lastWaitMicros = waitMicros;
    }
  }

  private long headWaitMicros(ArrayDeque<Waiting> queue) {
    return queue.isEmpty()
        ? 0
        : Math.max(0, nextUpdateMicros - queue.element().packet().sentMicros());
  }

  /** Picks a share of the packets, evenly spaced. */
  private static final class Share {
    private double owed;

    boolean picks(double fraction) {
      owed += Math.min(1, fraction);
      boolean picked = owed >= 1;
      owed -= picked ? 1 : 0;
      return picked;
    }
  }
}
