package dev.punctual.internal.endpoint;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.Timer;
import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.packet.PacketNumbers;
import dev.punctual.internal.packet.PacketProtection;
import dev.punctual.internal.wire.QuicFrameType;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * The closing state (RFC 9000, section 10.2.1). It repeats the close until the peer answers with
 * its own or three probe timeouts pass: a peer with nothing to send would otherwise learn of a lost
 * close only from its idle timeout, and take it for an error.
 */
final class ClosingState {
  private static final int PROBE_TIMEOUTS = 3;
  private static final int TIMED_SENDS = 6;
  private static final long LONGEST_MICROS = 3_000_000;

  private final ByteBuffer frames;
  private final PacketProtection protection;
  private final List<PacketNumbers> paths;
  private final Runnable sendClose;
  private final Runnable onOver;
  private final Timer timer;
  private final long gapMicros;
  private int sendsLeft = TIMED_SENDS;
  private long packetsHeard;

  ClosingState(
      Endpoint endpoint,
      PacketProtection protection,
      List<PacketNumbers> paths,
      long probeTimeoutMicros,
      Runnable sendClose,
      Runnable onOver) {
    frames = endpoint.incomingFrames;
    this.protection = protection;
    this.paths = paths;
    this.sendClose = sendClose;
    this.onOver = onOver;
    timer = endpoint.loop.newTimer(this::sendOrFinish);
    gapMicros = Math.min(PROBE_TIMEOUTS * probeTimeoutMicros, LONGEST_MICROS) / TIMED_SENDS;
  }

  void start() {
    sendOrFinish();
  }

  void onDatagram(byte[] datagram, int sizeBytes) {
    // Opening changes the header, so each path is tried on a copy.
    if (paths.stream().anyMatch(path -> isPeersClose(path, Arrays.copyOf(datagram, sizeBytes)))) {
      finish();
    } else if (Long.bitCount(++packetsHeard) == 1) {
      sendClose.run(); // Ever more rarely, so that no exchange goes on.
    }
  }

  void finish() {
    timer.cancel();
    onOver.run();
  }

  private void sendOrFinish() {
    if (sendsLeft-- == 0) {
      finish();
      return;
    }
    sendClose.run();
    timer.runBy(Clock.nowMicros() + gapMicros);
  }

  private boolean isPeersClose(PacketNumbers path, byte[] datagram) {
    try {
      return !LongHeader.startsWith(datagram[0])
          && protection.open(path, datagram, datagram.length, frames) != PacketProtection.REJECTED
          && (frames.get(0) == QuicFrameType.TRANSPORT_CLOSE
              || frames.get(0) == QuicFrameType.APPLICATION_CLOSE);
    } catch (ProtocolViolation tooLateToMatter) {
      return false;
    }
  }
}
