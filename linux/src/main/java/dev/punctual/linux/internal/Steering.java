package dev.punctual.linux.internal;

import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;

/**
 * Has the kernel choose among the sockets that share a port. A packet with a short header goes to
 * the one that the first byte of its connection ID names, and any other to the first.
 */
final class Steering {
  // Classic BPF, which sees the UDP payload and needs no privilege.
  private static final int LOAD_BYTE = 0x30;
  private static final int JUMP_IF_ANY_BIT = 0x45;
  private static final int MODULO = 0x94;
  private static final int RETURN_RESULT = 0x16;
  private static final int RETURN_CONSTANT = 0x06;
  private static final int INSTRUCTIONS = 6;

  private static final int LONG_HEADER_BIT = 0x80;

  private Steering() {}

  static void attach(int socket, int socketCount) throws IOException {
    ByteBuffer code = Libc.allocate(INSTRUCTIONS * Long.BYTES);
    add(code, LOAD_BYTE, 0, 0);
    add(code, JUMP_IF_ANY_BIT, 3, LONG_HEADER_BIT);
    add(code, LOAD_BYTE, 0, 1);
    add(code, MODULO, 0, socketCount);
    add(code, RETURN_RESULT, 0, 0);
    add(code, RETURN_CONSTANT, 0, 0);
    ByteBuffer program = Libc.allocate(2 * Long.BYTES);
    program.putLong(0, INSTRUCTIONS).putLong(Long.BYTES, Libc.addressOf(code));
    try {
      Libc.check(Option.SO_ATTACH_REUSEPORT_CBPF.set(socket, program));
    } finally {
      Reference.reachabilityFence(code);
    }
  }

  private static void add(ByteBuffer code, int operation, int skipIfTrue, int operand) {
    code.putShort((short) operation).put((byte) skipIfTrue).put((byte) 0).putInt(operand);
  }
}
