package dev.punctual.internal.engine.recovery;

import static dev.punctual.gcc.CongestionController.UNKNOWN_MICROS;

import dev.punctual.dtp.internal.SentFrames;
import dev.punctual.internal.socket.Ecn;
import org.jspecify.annotations.Nullable;

/** The record of one packet that this end sent. Reused for a later packet. */
public final class SentPacket {
  public enum State {
    /** Being written, or never sent. */
    UNSENT,
    UNACKED,
    /** Declared lost. An acknowledgement may yet come. */
    LOST,
    ACKED
  }

  public final SentFrames frames = new SentFrames();
  public long number;
  public State state = State.UNSENT;
  public long sentMicros;
  public int wireBytes;
  public boolean ackEliciting;
  public boolean padding;
  public Ecn ecn = Ecn.NOT_ECT;

  /** It tries a larger packet size, so its loss says nothing of congestion. */
  public boolean sizeProbe;

  /** What it carried is also on its way by another path, so its loss calls for no resend. */
  public boolean covered;

  public byte @Nullable [] connectionFrame;

  /** The largest packet number in the ACK that it carried, or -1. */
  public long largestInAck;

  /** Its place among the ack-eliciting packets, which shows whether losses were in a row. */
  public long ordinal;

  /** When it reached the peer, on the peer's clock and on ours; or unknown. */
  public long peerMicros;

  public long arrivalMicros;

  public void reset(long number, long nowMicros) {
    this.number = number;
    frames.clear();
    state = State.UNSENT;
    sentMicros = nowMicros;
    wireBytes = 0;
    ackEliciting = false;
    padding = false;
    ecn = Ecn.NOT_ECT;
    sizeProbe = false;
    covered = false;
    connectionFrame = null;
    largestInAck = -1;
    peerMicros = UNKNOWN_MICROS;
    arrivalMicros = UNKNOWN_MICROS;
  }

  public boolean hasAck() {
    return largestInAck >= 0;
  }

  boolean isInFlight() {
    return state == State.UNACKED && ackEliciting;
  }

  /** True if its acknowledgement would matter: it is in flight, or unacknowledged and recent. */
  boolean isAwaited(long recentSinceMicros) {
    return switch (state) {
      case UNSENT, ACKED -> false;
      case UNACKED, LOST -> isInFlight() || sentMicros >= recentSinceMicros;
    };
  }

  public boolean isCongestionControlled() {
    return ackEliciting && !sizeProbe;
  }
}
