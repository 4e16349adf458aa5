package dev.punctual.internal.endpoint;

import dev.punctual.internal.loop.Clock;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * Where the peer is (RFC 9000, sections 8.2 and 9.3). A new address gets at most three times the
 * bytes that came from it until it has answered a challenge, and is forgotten if it does not.
 */
final class PathValidation {
  static final int AMPLIFICATION_FACTOR = 3;

  /** The size of a packet with a challenge and no padding, to the longest connection ID. */
  static final int SMALLEST_CHALLENGE_BYTES = 49;

  private static final int NOT_LOOKED_UP = -1;
  private static final int CHALLENGES = 4;
  private static final long SHORTEST_CHALLENGE_GAP_MICROS = 250_000;

  private InetSocketAddress validated;
  private int linkMtuBytes = NOT_LOOKED_UP;
  private @Nullable InetSocketAddress candidate;
  private long challenge;
  private long allowanceBytes;
  private int challengesLeft;
  private long nextChallengeMicros = Clock.NEVER;

  PathValidation(InetSocketAddress validated) {
    this.validated = validated;
  }

  InetSocketAddress validated() {
    return validated;
  }

  /**
   * See {@link NetworkInterfaces#mtuBytesToward}, which takes too long to ask for every connection.
   */
  int linkMtuBytes() {
    if (linkMtuBytes == NOT_LOOKED_UP) {
      linkMtuBytes = NetworkInterfaces.mtuBytesToward(validated.getAddress());
    }
    return linkMtuBytes;
  }

  /** This end or the peer is on another network now. */
  void forgetLink() {
    linkMtuBytes = NOT_LOOKED_UP;
  }

  /** The address that is being validated, if any. */
  @Nullable InetSocketAddress candidate() {
    return candidate;
  }

  /** The data that the candidate must echo. */
  long challenge() {
    return challenge;
  }

  void startValidation(InetSocketAddress address, long unpredictable, long nowMicros) {
    candidate = address;
    challenge = unpredictable;
    allowanceBytes = 0;
    challengesLeft = CHALLENGES;
    nextChallengeMicros = nowMicros;
  }

  void abandonValidation() {
    candidate = null;
    nextChallengeMicros = Clock.NEVER;
  }

  /** An authentic packet came from the candidate. */
  void onBytesFromCandidate(int sizeBytes) {
    allowanceBytes += (long) AMPLIFICATION_FACTOR * sizeBytes;
  }

  /** Takes as much of {@code wantedBytes} as the candidate may be sent. */
  int takeAllowance(int wantedBytes) {
    int grantedBytes = (int) Math.min(wantedBytes, allowanceBytes);
    allowanceBytes -= grantedBytes;
    return grantedBytes;
  }

  /** Takes the allowance for a whole datagram, if that leaves enough for the next challenge. */
  boolean admits(int sizeBytes) {
    boolean fits = sizeBytes + SMALLEST_CHALLENGE_BYTES <= allowanceBytes;
    allowanceBytes -= fits ? sizeBytes : 0;
    return fits;
  }

  long nextChallengeMicros() {
    return nextChallengeMicros;
  }

  /** Whether to send a challenge now. After the last one's time is up, the candidate is dropped. */
  boolean isChallengeDue(long nowMicros, long probeTimeoutMicros) {
    if (nowMicros < nextChallengeMicros) {
      return false;
    }
    if (challengesLeft-- == 0) {
      abandonValidation();
      return false;
    }
    nextChallengeMicros = nowMicros + Math.max(probeTimeoutMicros, SHORTEST_CHALLENGE_GAP_MICROS);
    return true;
  }

  /** Returns true if the data validates the candidate, which then is the peer's address. */
  boolean onResponse(long data) {
    if (candidate == null || data != challenge) {
      return false;
    }
    validated = candidate;
    abandonValidation();
    return true;
  }
}
