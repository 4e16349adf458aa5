package dev.punctual.internal.endpoint;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.socket.FourTuple;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Where the peer is (RFC 9000, sections 8.2 and 9.3). A new address gets at most three times the
 * bytes that came from it until it has answered a challenge. It becomes the peer's once it has
 * answered one of full size, and is forgotten if it does not.
 */
final class PathValidation {
  static final int AMPLIFICATION_FACTOR = 3;

  /** The size of a packet with a challenge and no padding, to the longest connection ID. */
  static final int SMALLEST_CHALLENGE_BYTES = 49;

  private static final long UNLIMITED_BYTES = Long.MAX_VALUE / 2;

  private final LongSupplier unpredictable;
  private FourTuple validated;
  private @Nullable PathChallenge ofCandidate;
  private @Nullable PathChallenge ofOldPath;
  private long allowanceBytes;

  /** Above 0 until a new path has been validated for the first time. */
  private long openingGapMicros;

  PathValidation(FourTuple validated, LongSupplier unpredictable) {
    this.validated = validated;
    this.unpredictable = unpredictable;
  }

  /**
   * Makes it a new path, whose address has yet to answer. Only a server must limit what it sends.
   */
  void startOpening(boolean client, long gapMicros, long nowMicros) {
    openingGapMicros = gapMicros;
    ofCandidate = challenge(validated, nowMicros);
    allowanceBytes = client ? UNLIMITED_BYTES : 0;
  }

  /** A client has moved while the path was opening. */
  void reopen(long nowMicros) {
    ofCandidate = challenge(validated, nowMicros);
  }

  boolean isOpening() {
    return openingGapMicros > 0;
  }

  boolean hasFailedToOpen() {
    return isOpening() && ofCandidate == null;
  }

  /** When the candidate was first challenged. */
  long candidateSinceMicros() {
    return ofCandidate == null ? 0 : ofCandidate.startMicros();
  }

  /** The peer's path; while opening, the one that it is expected to be. */
  FourTuple validated() {
    return validated;
  }

  /** This end has another address, and the peer the same. */
  void moveTo(FourTuple path) {
    validated = path;
  }

  /** The path that is being validated, if any. */
  @Nullable FourTuple candidate() {
    return ofCandidate == null ? null : ofCandidate.path;
  }

  /**
   * Challenges the old path too: if the move was a forwarder's copy, the peer's answer from there
   * undoes it.
   */
  void startValidation(FourTuple path, long nowMicros) {
    ofCandidate = challenge(path, nowMicros);
    allowanceBytes = 0;
    if (!isOpening() && (ofOldPath == null || !ofOldPath.path.equals(validated))) {
      ofOldPath = challenge(validated, nowMicros);
    }
  }

  void abandonValidation() {
    ofCandidate = null;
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
    return Math.min(dueMicros(ofCandidate), dueMicros(ofOldPath));
  }

  /** The candidate's challenge, if it is due now. */
  @Nullable PathChallenge takeCandidates(long nowMicros, long probeTimeoutMicros) {
    return ofCandidate != null && ofCandidate.takeTry(nowMicros, probeTimeoutMicros)
        ? ofCandidate
        : null;
  }

  /** A challenge to send now, if any. Once its last one's time is up, a candidate is dropped. */
  @Nullable PathChallenge takeDue(long nowMicros, long probeTimeoutMicros) {
    if (takeCandidates(nowMicros, probeTimeoutMicros) != null) {
      return ofCandidate;
    } else if (ofOldPath != null && ofOldPath.takeTry(nowMicros, probeTimeoutMicros)) {
      return ofOldPath;
    }
    ofCandidate = unlessFailed(ofCandidate);
    ofOldPath = unlessFailed(ofOldPath);
    return null;
  }

  /** Returns true if the data validates the candidate, which then is the peer's path. */
  boolean onResponse(long data, long nowMicros) {
    if (ofOldPath != null && data == ofOldPath.data) {
      ofOldPath = null;
    }
    if (ofCandidate == null || data != ofCandidate.data) {
      return false;
    } else if (!ofCandidate.provesSize()) {
      ofCandidate = challenge(ofCandidate.path, nowMicros);
      allowanceBytes = UNLIMITED_BYTES;
      return false;
    }
    validated = ofCandidate.path;
    openingGapMicros = 0;
    ofCandidate = null;
    return true;
  }

  private PathChallenge challenge(FourTuple path, long nowMicros) {
    return new PathChallenge(path, unpredictable.getAsLong(), openingGapMicros, nowMicros);
  }

  private static long dueMicros(@Nullable PathChallenge challenge) {
    return challenge == null ? Clock.NEVER : challenge.dueMicros();
  }

  private static @Nullable PathChallenge unlessFailed(@Nullable PathChallenge challenge) {
    return challenge == null || challenge.hasFailed() ? null : challenge;
  }
}
