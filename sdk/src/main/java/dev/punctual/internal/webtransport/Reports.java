package dev.punctual.internal.webtransport;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;
import static dev.punctual.internal.http3.Http3Error.Code.EXCESSIVE_LOAD;

import dev.punctual.NetworkEstimate;
import dev.punctual.dtp.internal.SentFrames;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.engine.report.Deliveries;
import dev.punctual.internal.http3.Http3Error;
import dev.punctual.internal.http3.TwoWayStream;
import dev.punctual.internal.http3.Varints;
import dev.punctual.internal.wire.QuicFrameType;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Tells a page what its browser will not: the rate to run at, how much it may have under way, and
 * what has arrived. Receipts go on a two-way stream that the page opened, and the rest in
 * datagrams, each of which replaces the last. docs/browsers.md has the format.
 */
final class Reports {
  /** The first integer of the page's greeting, and of the answer. */
  static final long SIGNATURE = 0x70756e63;

  /** The integers of a greeting: the signature, a version and three rates. */
  static final int GREETING_FIELDS = 5;

  /** Stands for a report where sent frames name their stream. */
  static final int NO_STREAM = -1;

  /** Room for the largest report's frame. */
  static final int MAX_FRAME_BYTES = 256;

  private static final int VERSION = 1;
  private static final long INTERVAL_MICROS = 20_000;

  /** With no news a report still goes this often, so that a page can tell that the server lives. */
  private static final long QUIET_INTERVAL_MICROS = 1_000_000;

  private static final int BLOCKS_PER_REPORT = 10;
  private static final int MAX_UNREAD_RECEIPT_BYTES = 256 << 10;
  private static final long LOWEST_RATE = 10_000;
  private static final long HIGHEST_RATE = 10_000_000_000L;

  /** Beyond the round trip: a report's interval, and the queue that the page may build. */
  private static final long WINDOW_SLACK_MICROS = 80_000;

  private static final long LONGEST_WINDOW_MICROS = 10_000_000;
  private static final long LEAST_WINDOW_BYTES = 4_000;

  final TwoWayStream stream;

  private final long sessionId;
  private final UplinkRate rate;
  private final Map<Long, Long> recentProgress = new LinkedHashMap<>();
  private long roundTripMicros;
  private long minRoundTripMicros;
  private long sequence;
  private long reportedMicros = Long.MIN_VALUE / 2;
  private boolean hasNews = true;
  private boolean owed;

  /** Takes the greeting, which the stream's unread bytes hold whole, and answers it. */
  Reports(TwoWayStream stream, long sessionId, int maxBlockBytes) {
    this.stream = stream;
    this.sessionId = sessionId;
    ByteBuffer in = stream.input.unread();
    Varint.read(in); // The signature.
    Varint.read(in); // The page's version: every later one also speaks the first.
    long minRate = readRate(in, LOWEST_RATE);
    long startRate = readRate(in, minRate);
    rate = new UplinkRate(minRate, startRate, readRate(in, startRate));
    stream.output.append(Varints.encode(SIGNATURE, VERSION, maxBlockBytes));
  }

  void onEstimate(NetworkEstimate estimate) {
    roundTripMicros = estimate.roundTrip().toNanos() / 1000;
    minRoundTripMicros = estimate.minRoundTrip().toNanos() / 1000;
  }

  void onBytes(long newBytes, boolean follows, long arrivalMicros) {
    rate.onBytes(newBytes, follows, arrivalMicros);
    hasNews = true;
  }

  void onLabel(BlockLabel label, long arrivalMicros) {
    rate.onBlockStart(label.writtenMicros(), arrivalMicros);
  }

  /** The block's stream has come this far, gaps or not: what is lost has left the queue too. */
  void onProgress(BlockLabel label, long blockBytes) {
    recentProgress.remove(label.number());
    recentProgress.put(label.number(), blockBytes);
    if (recentProgress.size() > BLOCKS_PER_REPORT) {
      recentProgress.remove(recentProgress.keySet().iterator().next());
    }
  }

  /** A block's deadline on our clock, or never. */
  long dueMicros(BlockLabel label) {
    if (!label.delivery().deadline().isPresent()) {
      return NEVER_MICROS;
    }
    long startMicros = rate.toLocalMicros(label.writtenMicros() - label.waitedMicros());
    return startMicros - minRoundTripMicros / 2 + Deliveries.deadlineMicros(label.delivery());
  }

  void onWhole(BlockLabel label, int sizeBytes, long arrivalMicros) throws Http3Error {
    rate.onBlockEnd(label.writtenMicros(), sizeBytes, arrivalMicros);
    boolean late = arrivalMicros > dueMicros(label);
    stream.output.append(Varints.encode(label.number() << 1 | (late ? 1 : 0)));
    hasNews = true;
    if (stream.output.heldBytes() > MAX_UNREAD_RECEIPT_BYTES) {
      throw new Http3Error(EXCESSIVE_LOAD, "the page does not read its receipts");
    }
  }

  void runTimer(long nowMicros) {
    if (nowMicros >= timerMicros()) {
      rate.update(nowMicros);
      reportedMicros = nowMicros;
      hasNews = false;
      owed = true;
    }
  }

  long timerMicros() {
    return reportedMicros + (hasNews ? INTERVAL_MICROS : QUIET_INTERVAL_MICROS);
  }

  boolean isOwed() {
    return owed;
  }

  /** Receipts wait for the next report, so that a block does not cost a packet of its own. */
  boolean holdsReceipts() {
    return hasNews && !owed;
  }

  void write(ByteBuffer out, SentFrames sent) {
    if (!owed || out.remaining() < MAX_FRAME_BYTES) {
      return;
    }
    owed = false;
    ByteBuffer report = ByteBuffer.allocate(MAX_FRAME_BYTES);
    report.put(
        Varints.encode(
            sessionId / 4,
            ++sequence,
            rate.bitsPerSecond(),
            windowBytes(),
            roundTripMicros / 1000,
            rate.queueMicros() / 1000));
    recentProgress.forEach((number, bytes) -> report.put(Varints.encode(number, bytes)));
    out.put(Varints.encode(QuicFrameType.DATAGRAM_WITH_LENGTH, report.position()));
    out.put(report.array(), 0, report.position());
    sent.add(SentFrames.Kind.OTHER, sequence, NO_STREAM, 0);
  }

  /** A page that waits for room sends nothing that would cause another report. */
  void onLost(long lostSequence) {
    hasNews |= lostSequence == sequence;
  }

  /** A queue on the way down delays reports, and is allowed for; one on the way up is not. */
  private long windowBytes() {
    long loopMicros = Math.max(minRoundTripMicros, roundTripMicros - rate.queueMicros());
    long spanMicros = Math.min(loopMicros + WINDOW_SLACK_MICROS, LONGEST_WINDOW_MICROS);
    return Math.max(LEAST_WINDOW_BYTES, rate.bitsPerSecond() * spanMicros / 8_000_000);
  }

  private static long readRate(ByteBuffer in, long least) {
    return Math.max(least, Math.min(Varint.read(in), HIGHEST_RATE));
  }
}
