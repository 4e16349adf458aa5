package dev.punctual.lab.internal.link;

import static java.util.Objects.requireNonNull;

import dev.punctual.lab.internal.Micros;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a network path. Immutable: each setting returns a copy.
 *
 * <pre>{@code
 * LinkSpec.rate(10e6).delay(Duration.ofMillis(20)).queue(Duration.ofMillis(300)).loss(0.01)
 * }</pre>
 *
 * <p>A packet meets the MTU, outages and random loss, then the queue and the bottleneck, then
 * delay, jitter, bunching, reordering and duplication. Sizes are those of whole IP packets.
 */
public final class LinkSpec {
  /** The most that a queue holds, whatever its length in time. */
  public static final long MAX_QUEUE_BYTES = 256L << 20;

  private static final String BUCKET_OR_TURNS = "a link has a bucket or a radio's turns, not both";

  /** A span of time in which packets are lost or delayed. */
  record Episode(long fromMicros, long toMicros, long delayMicros) {
    boolean covers(long micros) {
      return micros >= fromMicros && micros < toMicros;
    }
  }

  /** What a bottleneck does with more than it can carry. */
  enum Discipline {
    DROP_TAIL,
    TOKEN_BUCKET,
    POLICER,
    CODEL,
    FQ_CODEL,
    DUAL_QUEUE
  }

  final @Nullable Capacity capacity;
  Discipline discipline = Discipline.DROP_TAIL;
  boolean marks;
  long bleachFromMicros = Micros.NEVER;
  long ecnBlackHoleFromMicros = Micros.NEVER;
  long burstBytes;
  double lineBitsPerSecond;
  long turnGapMicros;
  boolean turnsAreGranted;
  Stalls stalls = Stalls.NONE;
  long bunchMicros;
  long queueBytes = -1;
  long queueMicros = 300_000;
  Schedule delaySeconds = Schedule.of(0);
  long jitterMicros;
  long jitterCapMicros;
  Schedule lossFraction = Schedule.of(0);
  double meanBurstPackets = 1;
  boolean lossAfterQueue;
  double reorderFraction;
  long reorderMicros;
  double duplicateFraction;
  int mtuBytes = 1500;
  final List<Episode> outages = new ArrayList<>();
  final List<Episode> spikes = new ArrayList<>();

  private LinkSpec(@Nullable Capacity capacity) {
    this.capacity = capacity;
  }

  /** A link with no bottleneck, and so no queue. */
  public static LinkSpec unlimited() {
    return new LinkSpec(null);
  }

  public static LinkSpec rate(double bitsPerSecond) {
    return rate(Schedule.of(bitsPerSecond));
  }

  public static LinkSpec rate(Schedule bitsPerSecond) {
    return of(Capacity.of(bitsPerSecond));
  }

  public static LinkSpec of(Capacity capacity) {
    return new LinkSpec(capacity);
  }

  /** What the bottleneck can carry, with its stalls and turns; empty if there is none. */
  public Optional<Capacity> capacity() {
    if (capacity == null) {
      return Optional.empty();
    }
    Capacity working = capacity;
    // A bucket goes on filling while the line behind it stands still.
    if (stalls.lengthMicros() > 0 && !hasBucket()) {
      working =
          capacity instanceof ScheduledCapacity steps
              ? steps.with(stalls)
              : new Playback(capacity, 0, stalls);
    }
    return Optional.of(
        turnGapMicros == 0 ? working : new Turns(working, turnGapMicros, turnsAreGranted));
  }

  /** The one-way delay of the empty link at a time. */
  public long delayMicros(long atMicros) {
    return Micros.ofSeconds(delaySeconds.at(atMicros));
  }

  /** The share of packets lost at random at a time. */
  public double lossFraction(long atMicros) {
    return lossFraction.at(atMicros);
  }

  /** The usual way back: the same delay, with no limit, loss or jitter. */
  public LinkSpec cleanWayBack() {
    return unlimited().delaySeconds(delaySeconds);
  }

  /** A queue of this many bytes. An empty queue takes a packet of any size. */
  public LinkSpec queueBytes(long bytes) {
    require(bytes >= 0 && bytes <= MAX_QUEUE_BYTES, "a queue holds from 0 to 256 MiB");
    LinkSpec copy = copy();
    copy.queueBytes = bytes;
    return copy;
  }

  /** A queue of what the link carries in this time, at its rate of the moment. Default: 300 ms. */
  public LinkSpec queue(Duration length) {
    LinkSpec copy = copy();
    copy.queueBytes = -1;
    copy.queueMicros = micros(length);
    return copy;
  }

  /**
   * Lets a burst pass at a line's rate, which may be infinite, and then holds packets in the queue
   * to the link's rate.
   */
  public LinkSpec tokenBucket(long burstBytes, double lineBitsPerSecond) {
    return bucket(Discipline.TOKEN_BUCKET, burstBytes, lineBitsPerSecond);
  }

  /** A token bucket with no queue: a packet that finds too few tokens is dropped. */
  public LinkSpec policer(long burstBytes, double lineBitsPerSecond) {
    return bucket(Discipline.POLICER, burstBytes, lineBitsPerSecond);
  }

  /** Manages the queue with CoDel, with a target of 5 ms and an interval of 100 ms. */
  public LinkSpec codel() {
    return with(Discipline.CODEL);
  }

  /** Gives each flow a queue of its own under CoDel. They share the queue's room. */
  public LinkSpec fqCodel() {
    return with(Discipline.FQ_CODEL);
  }

  /** Has CoDel or fq_codel mark the packets that allow it (RFC 3168), in place of dropping them. */
  public LinkSpec marking() {
    require(
        discipline == Discipline.CODEL || discipline == Discipline.FQ_CODEL,
        "only CoDel and fq_codel can be told to mark");
    LinkSpec copy = copy();
    copy.marks = true;
    return copy;
  }

  /** A marking queue for L4S packets, coupled to one for all others (RFC 9332). */
  public LinkSpec dualQueue() {
    LinkSpec copy = with(Discipline.DUAL_QUEUE);
    copy.marks = true;
    return copy;
  }

  /** From then on, clears each packet's ECN field before the queue. */
  public LinkSpec bleachesEcn(double fromSecond) {
    LinkSpec copy = copy();
    copy.bleachFromMicros = Micros.ofSeconds(fromSecond);
    return copy;
  }

  /** From then on, loses each packet whose ECN field is set. */
  public LinkSpec dropsEcn(double fromSecond) {
    LinkSpec copy = copy();
    copy.ecnBlackHoleFromMicros = Micros.ofSeconds(fromSecond);
    return copy;
  }

  /** Whether a packet's ECN field makes any difference here. */
  public boolean heedsEcn() {
    return marks || Math.min(bleachFromMicros, ecnBlackHoleFromMicros) != Micros.NEVER;
  }

  /** Sends what is queued in aggregates, as Wi-Fi does, at random gaps of up to twice the mean. */
  public LinkSpec aggregation(Duration meanGap) {
    return turns(meanGap, false);
  }

  /** Sends only at regular grants, as a cellular uplink does. An idle link misses one to ask. */
  public LinkSpec grants(Duration period) {
    return turns(period, true);
  }

  /** Stands still for the last {@code length} of every period. Packets wait in the queue. */
  public LinkSpec stalls(Duration length, Duration period) {
    require(micros(length) < micros(period), "a stall must be shorter than its period");
    LinkSpec copy = copy();
    copy.stalls = new Stalls(micros(length), micros(period));
    return copy;
  }

  /** Hands packets over only once a period, as to a receiver whose radio sleeps. */
  public LinkSpec bunching(Duration period) {
    LinkSpec copy = copy();
    copy.bunchMicros = micros(period);
    return copy;
  }

  public LinkSpec delay(Duration oneWay) {
    return delaySeconds(Schedule.of(Micros.toSeconds(micros(oneWay))));
  }

  /** A delay that changes. When it falls, packets still keep their order. */
  public LinkSpec delaySeconds(Schedule oneWaySeconds) {
    LinkSpec copy = copy();
    copy.delaySeconds = oneWaySeconds;
    return copy;
  }

  /** Adds |N(0, deviation)|, at most {@code cap}, to each packet's delay, without reordering. */
  public LinkSpec jitter(Duration deviation, Duration cap) {
    LinkSpec copy = copy();
    copy.jitterMicros = micros(deviation);
    copy.jitterCapMicros = micros(cap);
    return copy;
  }

  public LinkSpec loss(double fraction) {
    return loss(Schedule.of(fraction(fraction)));
  }

  public LinkSpec loss(Schedule fractions) {
    LinkSpec copy = copy();
    fraction(fractions.max());
    copy.lossFraction = fractions;
    return copy;
  }

  /** Gathers the same loss into bursts of this mean length (Gilbert's model). 1 is independent. */
  public LinkSpec lossBursts(double meanPackets) {
    require(meanPackets >= 1 && meanPackets <= 1e6, "a loss burst is 1 to 1000000 packets long");
    LinkSpec copy = copy();
    copy.meanBurstPackets = meanPackets;
    return copy;
  }

  /** Loses packets after the bottleneck, so that they use its capacity, as on a radio. */
  public LinkSpec lossAfterQueue() {
    LinkSpec copy = copy();
    copy.lossAfterQueue = true;
    return copy;
  }

  /** Holds back a share of the packets by {@code extraDelay}, and lets later ones pass them. */
  public LinkSpec reorder(double fraction, Duration extraDelay) {
    LinkSpec copy = copy();
    copy.reorderFraction = fraction(fraction);
    copy.reorderMicros = micros(extraDelay);
    return copy;
  }

  /** Delivers a share of the packets twice. */
  public LinkSpec duplicate(double fraction) {
    LinkSpec copy = copy();
    copy.duplicateFraction = fraction(fraction);
    return copy;
  }

  /** Drops larger IP packets. Default: 1500. */
  public LinkSpec mtuBytes(int bytes) {
    require(bytes >= 68 && bytes <= 65_535, "an MTU is from 68 to 65535 bytes");
    LinkSpec copy = copy();
    copy.mtuBytes = bytes;
    return copy;
  }

  public int mtuBytes() {
    return mtuBytes;
  }

  /** Loses every packet for a while. */
  public LinkSpec outage(double fromSecond, double toSecond) {
    LinkSpec copy = copy();
    copy.outages.add(episode(fromSecond, toSecond, 0));
    return copy;
  }

  /** Adds to the delay for a while. The packets that follow bunch up behind the delayed ones. */
  public LinkSpec delaySpike(double fromSecond, double toSecond, Duration extraDelay) {
    LinkSpec copy = copy();
    copy.spikes.add(episode(fromSecond, toSecond, micros(extraDelay)));
    return copy;
  }

  /** What the queue holds at a time. A radio also holds what its next two turns will take. */
  double roomBytes(long nowMicros) {
    double bitsPerSecond = requireNonNull(capacity).nominalBitsPerSecond(nowMicros);
    double bytes = queueBytes >= 0 ? (double) queueBytes : bitsPerSecond * queueMicros / 8e6;
    return Math.min(bytes + bitsPerSecond * 2 * turnGapMicros / 8e6, (double) MAX_QUEUE_BYTES);
  }

  private boolean hasBucket() {
    return discipline == Discipline.TOKEN_BUCKET || discipline == Discipline.POLICER;
  }

  private LinkSpec bucket(Discipline kind, long burstBytes, double lineBitsPerSecond) {
    require(burstBytes >= 1500 && burstBytes <= MAX_QUEUE_BYTES, "a burst is 1500 B to 256 MiB");
    require(turnGapMicros == 0, BUCKET_OR_TURNS);
    LinkSpec copy = with(kind);
    double fastest =
        capacity instanceof ScheduledCapacity steps
            ? steps.mostBitsPerSecond()
            : requireNonNull(capacity).nominalBitsPerSecond(0);
    require(lineBitsPerSecond >= fastest, "a bucket's line cannot be slower than the link's rate");
    copy.burstBytes = burstBytes;
    copy.lineBitsPerSecond = lineBitsPerSecond;
    return copy;
  }

  private LinkSpec turns(Duration gap, boolean granted) {
    require(micros(gap) > 0, "a radio's turns must be some time apart");
    require(!hasBucket(), BUCKET_OR_TURNS);
    LinkSpec copy = with(discipline);
    copy.turnGapMicros = micros(gap);
    copy.turnsAreGranted = granted;
    return copy;
  }

  private LinkSpec with(Discipline kind) {
    require(capacity != null, "a link with no rate has no bottleneck to shape");
    LinkSpec copy = copy();
    copy.discipline = kind;
    return copy;
  }

  private LinkSpec copy() {
    LinkSpec copy = new LinkSpec(capacity);
    copy.discipline = discipline;
    copy.marks = marks;
    copy.bleachFromMicros = bleachFromMicros;
    copy.ecnBlackHoleFromMicros = ecnBlackHoleFromMicros;
    copy.burstBytes = burstBytes;
    copy.lineBitsPerSecond = lineBitsPerSecond;
    copy.turnGapMicros = turnGapMicros;
    copy.turnsAreGranted = turnsAreGranted;
    copy.stalls = stalls;
    copy.bunchMicros = bunchMicros;
    copy.queueBytes = queueBytes;
    copy.queueMicros = queueMicros;
    copy.delaySeconds = delaySeconds;
    copy.jitterMicros = jitterMicros;
    copy.jitterCapMicros = jitterCapMicros;
    copy.lossFraction = lossFraction;
    copy.meanBurstPackets = meanBurstPackets;
    copy.lossAfterQueue = lossAfterQueue;
    copy.reorderFraction = reorderFraction;
    copy.reorderMicros = reorderMicros;
    copy.duplicateFraction = duplicateFraction;
    copy.mtuBytes = mtuBytes;
    copy.outages.addAll(outages);
    copy.spikes.addAll(spikes);
    return copy;
  }

  private static Episode episode(double fromSecond, double toSecond, long delayMicros) {
    require(fromSecond >= 0 && toSecond > fromSecond, "a span of time must end after it starts");
    return new Episode(Micros.ofSeconds(fromSecond), Micros.ofSeconds(toSecond), delayMicros);
  }

  private static long micros(Duration duration) {
    require(!duration.isNegative() && duration.toHours() < 1, "a link's times are under an hour");
    return Micros.of(duration);
  }

  private static double fraction(double fraction) {
    require(fraction >= 0 && fraction <= 1, "a share of the packets is from 0 to 1");
    return fraction;
  }

  private static void require(boolean holds, String rule) {
    if (!holds) {
      throw new IllegalArgumentException(rule);
    }
  }
}
