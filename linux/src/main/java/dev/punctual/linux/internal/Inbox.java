package dev.punctual.linux.internal;

import static dev.punctual.internal.socket.Sockets.MAX_DATAGRAM_BYTES;
import static dev.punctual.linux.internal.Messages.NONE;

import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

/** Reads sockets with {@code recvmmsg}, and parts the datagrams that the kernel joined (GRO). */
final class Inbox {
  private static final int MAX_MESSAGES = 16;
  private static final int MESSAGE_BYTES = 64 << 10;

  /** After this many datagrams, the loop gets to answer them. */
  static final int TURN_DATAGRAMS = 128;

  /** In struct in_pktinfo, the address that the datagram was sent to. */
  private static final int IPV4_INFO_DESTINATION = 8;

  private final Messages messages = new Messages(MAX_MESSAGES, MAX_MESSAGES * MESSAGE_BYTES);
  private final KernelClock clock = new KernelClock();

  Inbox() {
    for (int message = 0; message < MAX_MESSAGES; message++) {
      messages.setPiece(message, message * MESSAGE_BYTES, MESSAGE_BYTES);
      messages.prepareToReceive(message);
    }
  }

  /** Returns how many datagrams there were. */
  int read(LinuxSocket socket) {
    int datagrams = 0;
    int count = MAX_MESSAGES;
    while (count == MAX_MESSAGES && datagrams < TURN_DATAGRAMS && socket.isOpen()) {
      count = Libc.recvmmsg(socket.descriptor, messages.pointerTo(0), MAX_MESSAGES, 0, 0);
      if (count < 0) {
        socket.onError(Libc.errno());
      }
      clock.update();
      for (int message = 0; message < count; message++) {
        datagrams += deliver(socket, message);
        messages.prepareToReceive(message);
      }
    }
    socket.receiver.onBatchEnd();
    return datagrams;
  }

  /** Returns how many datagrams the message counts as. */
  private int deliver(LinuxSocket socket, int message) {
    int sizeBytes = messages.receivedBytes(message);
    int joined = messages.findControl(message, Option.UDP_GRO);
    int datagramBytes = joined == NONE ? sizeBytes : messages.parts.getInt(joined);
    FourTuple path = socket.isConnected() ? socket.connectedPath() : path(socket, message);
    long arrivalMicros = socket.inOrder(arrivalMicros(message));
    Ecn ecn = ecn(message);
    int datagrams = 0;
    int start = message * MESSAGE_BYTES;
    for (int end = start + sizeBytes; start < end; start += datagramBytes, datagrams++) {
      ByteBuffer datagram = messages.data.limit(Math.min(end, start + datagramBytes));
      if (datagram.position(start).remaining() <= MAX_DATAGRAM_BYTES) {
        socket.deliver(datagram, path, arrivalMicros, ecn);
      }
    }
    return Math.max(1, datagrams);
  }

  private FourTuple path(LinuxSocket socket, int message) {
    InetSocketAddress local = socket.localAddress();
    if (socket.wildcard) {
      int info =
          messages.findControl(message, socket.ipv6 ? Option.IPV6_PKTINFO : Option.IP_PKTINFO);
      if (info != NONE) {
        local = new InetSocketAddress(destination(info, socket.ipv6), local.getPort());
      }
    }
    return new FourTuple(local, Addresses.read(messages.parts, messages.addressStart(message)));
  }

  private InetAddress destination(int info, boolean ipv6) {
    return ipv6
        ? Addresses.readHost(messages.parts, info, Addresses.IPV6_BYTES, 0)
        : Addresses.readHost(messages.parts, info + IPV4_INFO_DESTINATION, Addresses.IPV4_BYTES, 0);
  }

  private long arrivalMicros(int message) {
    int time = messages.findControl(message, Option.SO_TIMESTAMPNS);
    return time == NONE
        ? clock.readMicros()
        : clock.toMicros(messages.parts.getLong(time), messages.parts.getLong(time + Long.BYTES));
  }

  private Ecn ecn(int message) {
    int value = messages.findControl(message, Option.IP_TOS);
    if (value == NONE) {
      value = messages.findControl(message, Option.IPV6_TCLASS);
    }
    return value == NONE ? Ecn.NOT_ECT : Ecn.of(messages.parts.get(value));
  }
}
