package dev.punctual.benchmarks.internal.crowd;

import dev.punctual.dtp.internal.Varint;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.frame.RepairHeader;
import dev.punctual.dtp.internal.frame.StreamFrames;
import java.nio.ByteBuffer;

/** Ways to cost a server more than a peer pays, each within the protocol's rules. */
public enum Misbehaviour {
  /** Announces large blocks, sends a byte of each, and leaves them open. */
  PIN {
    @Override
    void write(long step, ByteBuffer out) {
      if (step < OPEN_BLOCKS) {
        announce(out, step, LARGE_BYTES);
        data(out, step, step < 7 ? LARGE_BYTES / 2 : 0, 1, false);
      } else {
        announce(out, step % OPEN_BLOCKS, LARGE_BYTES);
      }
    }
  },

  /** Announces a large block, sends a byte, and resets it. */
  CHURN {
    @Override
    void write(long step, ByteBuffer out) {
      announce(out, step, LARGE_BYTES);
      data(out, step, 0, 1, false);
      varints(out, StreamFrames.RESET_STREAM, stream(step), 0, 1);
    }
  },

  /** Sends every other byte of a block, backwards, and then resets it. */
  GAPS {
    @Override
    void write(long step, ByteBuffer out) {
      int pieces = 1_000;
      long block = step / pieces;
      data(out, block, LARGE_BYTES - 1 - 2 * (int) (step % pieces), 1, false);
      if (step % pieces == pieces - 1) {
        varints(out, StreamFrames.RESET_STREAM, stream(block), 0, LARGE_BYTES);
      }
    }
  },

  /** Sends repair for tiny groups that it never completes, and then resets their block. */
  REPAIR {
    @Override
    void write(long step, ByteBuffer out) {
      int groups = 250;
      long block = step / groups;
      varints(
          out, RepairHeader.TYPE, stream(block), 2 * (groups - 1 - step % groups), 2, 2, 1, 2, 0);
      if (step % groups == groups - 1) {
        varints(out, StreamFrames.RESET_STREAM, stream(block), 0, 2L * groups);
      }
    }
  },

  /** Sends blocks in earnest, but for the end of each. */
  HOARD {
    @Override
    void write(long step, ByteBuffer out) {
      int pieces = 100;
      data(out, step / pieces, (int) (step % pieces) * PIECE_BYTES, PIECE_BYTES, false);
    }
  },

  /** Sends reliable blocks, and acknowledges none of the server's answers. */
  DEAF {
    @Override
    void write(long step, ByteBuffer out) {
      data(out, step, 0, PIECE_BYTES, true);
    }
  },

  /** Sends blocks on which the server's listener sleeps. */
  BACKLOG {
    @Override
    void write(long step, ByteBuffer out) {
      data(out, step, 0, EchoServer.SLOW_BLOCK_BYTES, true);
    }
  },

  /** Starts a handshake twice a second, and finishes none. */
  STALL {
    @Override
    void write(long step, ByteBuffer out) {
      throw new IllegalStateException("it never has the keys");
    }
  };

  private static final int LARGE_BYTES = 2 << 20;
  private static final int PIECE_BYTES = 1_380;
  private static final int OPEN_BLOCKS = 16_000;

  /** Writes the frames of a connection's next step. */
  abstract void write(long step, ByteBuffer out);

  static void varints(ByteBuffer out, long... values) {
    for (long value : values) {
      Varint.write(out, value);
    }
  }

  private static void announce(ByteBuffer out, long block, int sizeBytes) {
    varints(out, BlockInfo.TYPE, stream(block), sizeBytes, 0, 0);
  }

  private static void data(ByteBuffer out, long block, int offset, int sizeBytes, boolean fin) {
    int streamWithOffsetAndLength = 0x0e;
    varints(out, streamWithOffsetAndLength | (fin ? 1 : 0), stream(block), offset, sizeBytes);
    out.position(out.position() + sizeBytes);
  }

  private static long stream(long block) {
    return block << 2 | 2;
  }
}
