package dev.punctual.linux.internal;

import static java.util.Objects.requireNonNull;

import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gathers one socket's datagrams, in order, for one {@code sendmmsg}. A run of equal datagrams on
 * one path becomes a single message, which the kernel or the network card cuts up (GSO).
 */
final class Outbox {
  private static final int MAX_MESSAGES = 64;
  private static final int DATA_BYTES = 128 << 10;

  // The kernel's limits: a run must fit one IP packet.
  private static final int MAX_RUN_DATAGRAMS = 64;
  private static final int MAX_RUN_BYTES = 65_535 - 48;

  /**
   * A shaper such as htb lets a run pass whole, and it arrives with one timestamp. So a run holds
   * only what its path carries in this time, and a train still shows how fast the link is.
   */
  private static final int RUN_MICROS = 1_000;

  // struct in_pktinfo and struct in6_pktinfo
  private static final int IPV4_INFO_BYTES = 12;
  private static final int IPV4_INFO_SOURCE = 4;
  private static final int IPV6_INFO_BYTES = 20;

  /** Datagrams of one size, but for the last, which may be shorter. */
  private static final class Run {
    @Nullable FourTuple path;
    Ecn ecn = Ecn.NOT_ECT;
    int start;
    int sizeBytes;
    int datagramBytes;

    boolean takes(int nextBytes, FourTuple nextPath, Ecn nextEcn, int limitBytes) {
      return nextBytes > 0
          && nextBytes <= datagramBytes
          && sizeBytes % datagramBytes == 0
          && sizeBytes + nextBytes <= Math.min(limitBytes, MAX_RUN_DATAGRAMS * datagramBytes)
          && nextEcn == ecn
          && nextPath.equals(path);
    }
  }

  private final Messages messages = new Messages(MAX_MESSAGES, DATA_BYTES);
  private final Run[] runs = new Run[MAX_MESSAGES];
  private int count;
  private int usedBytes;
  private int runLimitBytes;
  private @Nullable LinuxSocket socket;

  Outbox() {
    Arrays.setAll(runs, unused -> new Run());
  }

  void limitRuns(long pathBitsPerSecond) {
    runLimitBytes = (int) Math.min(MAX_RUN_BYTES, pathBitsPerSecond / 8_000 * RUN_MICROS / 1_000);
  }

  void add(LinuxSocket from, ByteBuffer datagram, FourTuple path, Ecn ecn) {
    int sizeBytes = datagram.remaining();
    if (!from.equals(socket) || count == MAX_MESSAGES || usedBytes + sizeBytes > DATA_BYTES) {
      flush();
      socket = from;
    }
    if (count == 0
        || !from.joinsDatagrams
        || !runs[count - 1].takes(sizeBytes, path, ecn, runLimitBytes)) {
      Run run = runs[count++];
      run.path = path;
      run.ecn = ecn;
      run.start = usedBytes;
      run.sizeBytes = 0;
      run.datagramBytes = sizeBytes;
    }
    messages.data.put(usedBytes, datagram, datagram.position(), sizeBytes);
    runs[count - 1].sizeBytes += sizeBytes;
    usedBytes += sizeBytes;
  }

  void flush() {
    LinuxSocket from = socket;
    int end = count;
    socket = null;
    count = 0;
    usedBytes = 0;
    if (from == null) {
      return;
    }
    for (int message = 0; message < end; message++) {
      describe(from, message, runs[message].start, runs[message].sizeBytes);
    }
    for (int next = 0; next < end; ) {
      int sent = send(from, next, end - next);
      if (sent < 0) {
        onRefused(from, next, -sent);
      }
      next += Math.max(1, sent);
    }
  }

  /** Returns how many messages left, or the first one's errno, negated. */
  private int send(LinuxSocket from, int first, int messageCount) {
    int sent = Libc.sendmmsg(from.descriptor, messages.pointerTo(first), messageCount, 0);
    if (sent < 0 && Libc.errno() == Libc.ECONNREFUSED) {
      // That is news of an earlier datagram, and no reason to lose these.
      from.onError(Libc.ECONNREFUSED);
      sent = Libc.sendmmsg(from.descriptor, messages.pointerTo(first), messageCount, 0);
    }
    return sent < 0 ? -Libc.errno() : sent;
  }

  /** A run fails whole if it starts with an oversized probe, or if the route cannot cut it up. */
  private void onRefused(LinuxSocket from, int message, int errno) {
    Run run = runs[message];
    boolean mayPassApart = errno == Libc.EIO || errno == Libc.EINVAL || errno == Libc.EMSGSIZE;
    if (run.sizeBytes <= run.datagramBytes || !mayPassApart) {
      from.onError(errno);
      return;
    }
    from.joinsDatagrams &= errno != Libc.EIO;
    for (int done = 0; done < run.sizeBytes; done += run.datagramBytes) {
      describe(from, message, run.start + done, Math.min(run.datagramBytes, run.sizeBytes - done));
      int sent = send(from, message, 1);
      if (sent < 0) {
        from.onError(-sent);
      }
    }
  }

  private void describe(LinuxSocket from, int message, int start, int sizeBytes) {
    Run run = runs[message];
    FourTuple path = requireNonNull(run.path);
    messages.setPiece(message, start, sizeBytes);
    messages.prepareToSend(message, !from.isConnected());
    if (!from.isConnected()) {
      Addresses.write(messages.parts, messages.addressStart(message), path.remote(), from.ipv6);
    }
    if (sizeBytes > run.datagramBytes) {
      int value = messages.addControl(message, Option.UDP_SEGMENT, Short.BYTES);
      messages.parts.putShort(value, (short) run.datagramBytes);
    }
    if (run.ecn != Ecn.NOT_ECT) {
      boolean ipv4 = path.remote().getAddress() instanceof Inet4Address;
      int value =
          messages.addControl(message, ipv4 ? Option.IP_TOS : Option.IPV6_TCLASS, Integer.BYTES);
      messages.parts.putInt(value, from.trafficClass | run.ecn.bits());
    }
    if (from.wildcard && !path.local().getAddress().isAnyLocalAddress()) {
      describeSource(message, path.local().getAddress());
    }
  }

  /** The interface is left at 0, for the routes to choose. */
  private void describeSource(int message, InetAddress source) {
    if (source instanceof Inet4Address) {
      int value = messages.addControl(message, Option.IP_PKTINFO, IPV4_INFO_BYTES);
      messages.parts.putInt(value, 0);
      Addresses.writeHost(messages.parts, value + IPV4_INFO_SOURCE, source, false);
    } else {
      int value = messages.addControl(message, Option.IPV6_PKTINFO, IPV6_INFO_BYTES);
      Addresses.writeHost(messages.parts, value, source, true);
      messages.parts.putInt(value + Addresses.IPV6_BYTES, 0);
    }
  }
}
