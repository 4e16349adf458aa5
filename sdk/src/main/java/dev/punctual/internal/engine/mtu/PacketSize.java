package dev.punctual.internal.engine.mtu;

import static dev.punctual.internal.engine.mtu.JumboPackets.ETHERNET_BYTES;

import dev.punctual.internal.engine.recovery.SentPacket;

/** Finds the largest IP packet that the path carries (RFC 8899). */
public final class PacketSize {
  /** What the handshake has shown the path to carry. */
  private static final int BASE_PAYLOAD_BYTES = 1200;

  private static final int[] CANDIDATE_BYTES = {1420, 1360, 1280};
  private static final int TRIES = 3;

  /** The path may have shrunk if this many large packets are lost and none as large arrives. */
  private static final int BLACK_HOLE_PACKETS = 16;

  private static final long SEARCH_AGAIN_MICROS = 60_000_000;

  /**
   * Probes are padding, and heavy loss starts search after search. So a whole search can be saved
   * up for, and past that they cost 3 kbit/s.
   */
  private static final int SAVED_PROBES = (CANDIDATE_BYTES.length + 2) * TRIES;

  private static final long PROBE_COST_MICROS = 4_000_000;

  private static final long NONE = -1;

  private final long peerMaxUdpPayloadBytes;
  private final SizeLimits limits;
  private final JumboPackets jumbo;
  private int baseBytes;
  private long peerLimitBytes;
  private int provenBytes;
  private int failedProbes;
  private long probeInFlight = NONE;
  private int largeLostInARow;
  private int smallestLostBytes;
  private long searchEndedMicros;
  private long paidForMicros = Long.MIN_VALUE;
  private boolean affordable = true;

  public PacketSize(long peerMaxUdpPayloadBytes, SizeLimits limits, JumboPackets jumbo) {
    this.jumbo = jumbo;
    this.peerMaxUdpPayloadBytes = peerMaxUdpPayloadBytes;
    this.limits = limits;
    restart();
  }

  public int bytes() {
    return Math.min(provenBytes, jumbo.limitBytes());
  }

  /** The size to probe now, or 0. */
  public int probeBytes() {
    if (probeInFlight != NONE || !affordable) {
      return 0;
    }
    int candidateBytes = candidateBytes();
    return candidateBytes > provenBytes ? candidateBytes : 0;
  }

  public void onProbeSent(SentPacket packet) {
    probeInFlight = packet.number;
    paidForMicros = Math.max(paidForMicros, packet.sentMicros) + PROBE_COST_MICROS;
    checkSavings(packet.sentMicros);
  }

  private void checkSavings(long nowMicros) {
    affordable = paidForMicros <= nowMicros + (SAVED_PROBES - 1) * PROBE_COST_MICROS;
  }

  public void onAcked(SentPacket packet) {
    checkSavings(packet.sentMicros);
    if (packet.number == probeInFlight) {
      probeInFlight = NONE;
      provenBytes = Math.max(provenBytes, packet.wireBytes);
      failedProbes = provenBytes >= ETHERNET_BYTES ? 0 : failedProbes;
    }
    if (packet.wireBytes >= smallestLostBytes) {
      largeLostInARow = 0;
    }
    // The probes may have met an outage rather than a small path.
    if (failedProbes > 0 && packet.sentMicros - searchEndedMicros > SEARCH_AGAIN_MICROS) {
      failedProbes = 0;
    }
  }

  public void onLost(SentPacket packet) {
    if (packet.number == probeInFlight) {
      probeInFlight = NONE;
      failedProbes++;
      searchEndedMicros = packet.sentMicros;
    } else if (packet.wireBytes > baseBytes && packet.wireBytes <= provenBytes) {
      smallestLostBytes =
          largeLostInARow == 0 ? packet.wireBytes : Math.min(smallestLostBytes, packet.wireBytes);
      if (++largeLostInARow == BLACK_HOLE_PACKETS) {
        restart();
      }
    }
  }

  /** Falls back to the size that every path carries, and searches again. */
  public void restart() {
    baseBytes = BASE_PAYLOAD_BYTES + limits.ipAndUdpBytes();
    peerLimitBytes = peerMaxUdpPayloadBytes + limits.ipAndUdpBytes();
    provenBytes = baseBytes;
    failedProbes = 0;
    probeInFlight = NONE;
    largeLostInARow = 0;
  }

  private int candidateBytes() {
    int failedSizes = failedProbes / TRIES;
    if (provenBytes >= ETHERNET_BYTES) {
      return failedSizes == 0 ? (int) Math.min(jumbo.limitBytes(), peerLimitBytes) : 0;
    }
    // The search starts at the ceiling, and goes on with the usual sizes below that.
    int bytes = (int) Math.min(Math.min(ETHERNET_BYTES, limits.firstHopBytes()), peerLimitBytes);
    for (int failed = 0; failed < failedSizes; failed++) {
      bytes = candidateBelow(bytes);
    }
    return bytes;
  }

  private static int candidateBelow(int bytes) {
    for (int candidate : CANDIDATE_BYTES) {
      if (candidate < bytes) {
        return candidate;
      }
    }
    return 0;
  }
}
