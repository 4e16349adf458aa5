package dev.punctual.internal.http3;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FINAL_SIZE_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.FLOW_CONTROL_ERROR;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.wire.Http3Terms;
import java.nio.ByteBuffer;

/** A bidirectional stream that the client opened. Its credit toward the server never grows. */
public final class TwoWayStream {
  public final int id;
  public final StreamInput input = new StreamInput();
  public final StreamOutput output;

  private long reachedBytes;
  private boolean sized;
  private boolean reset;

  public TwoWayStream(int id, StreamOutput output) {
    this.id = id;
    this.output = output;
  }

  public void onData(long offset, ByteBuffer data, int lengthBytes, boolean fin)
      throws ProtocolViolation, Http3Error {
    reach(offset + lengthBytes, fin);
    input.add(offset, data, lengthBytes);
  }

  public void onReset(long finalSizeBytes) throws ProtocolViolation {
    reach(finalSizeBytes, true);
    reset = true;
  }

  /** True once the client will send no more, and all that it did send has come or never will. */
  public boolean hasEnded() {
    return reset || (sized && input.orderedBytes() == reachedBytes);
  }

  private void reach(long end, boolean last) throws ProtocolViolation {
    if (end > Http3Terms.TWO_WAY_STREAM_BYTES) {
      throw new ProtocolViolation(FLOW_CONTROL_ERROR, "stream " + id + " is past its credit");
    }
    if ((sized && end > reachedBytes) || (last && end < reachedBytes)) {
      throw new ProtocolViolation(FINAL_SIZE_ERROR, "the size of stream " + id + " changed");
    }
    reachedBytes = Math.max(reachedBytes, end);
    sized |= last;
  }
}
