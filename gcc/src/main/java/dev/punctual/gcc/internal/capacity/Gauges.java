package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.Feedback;
import dev.punctual.gcc.internal.SentPacket;
import dev.punctual.gcc.internal.Units;
import dev.punctual.gcc.internal.WindowedMinimum;

/** Passes each packet's fate to the stages that measure the path. They decide nothing. */
final class Gauges {
  private static final int MEDIA_PACKETS_TO_MEASURE = 2;
  private static final int MIN_MEDIA_BYTES = 500;

  /** A delay this close to the empty path's is no queue. */
  private static final double CLEAR_MICROS = 4_000;

  private static final int MEAN_QUEUE_PACKETS = 100;

  /** Longer than any queue that a flow like ours would leave standing. */
  private static final double FOREIGN_QUEUE_MICROS = 20_000;

  private static final double ALONE_SHARE = 0.9;
  private static final double SHARING_RANGE = 0.35;

  final DelayGauge delay = new DelayGauge();
  final OwnQueue queue = new OwnQueue(delay);
  final TrainCapacity trains = new TrainCapacity();
  final ExcessLoss loss = new ExcessLoss();
  final Marks marks = new Marks();
  final Window window = new Window();

  /** How things stood when the newest acknowledged packet left. */
  final SentPacket newest = new SentPacket();

  private final WindowedMinimum leastRoundTrip = new WindowedMinimum();
  private double meanQueueMicros;
  private long sentThroughBytes;
  private long timedThroughBytes;
  private long timedMediaPackets;

  void onSent(SentPacket packet) {
    sentThroughBytes = packet.sentThroughBytes;
  }

  /** Returns whether the message told of any packet's delay. */
  boolean read(Feedback feedback, double rate) {
    if (feedback.clockChanged) {
      delay.onClockChanged();
      queue.onClockChanged();
      trains.onClockChanged();
    }
    if (delay.isKnown() && queue.isLongerRoute()) {
      delay.rebase(queue.floorMicros(), feedback.nowMicros);
      queue.onLongerRoute();
      leastRoundTrip.clear();
    }
    if (feedback.roundTripMicros > 0) {
      leastRoundTrip.add(
          (double) feedback.roundTripMicros, DelayGauge.BASE_MEMORY_MICROS, feedback.nowMicros);
    }
    marks.read(feedback);
    double linkRate = Math.max(rate, trains.likeliest());
    long firstTimedSentMicros = Long.MAX_VALUE;
    double ackedBytes = 0;
    int lost = 0;
    // In the order sent, so that a loss is judged by the queue that its neighbour met.
    for (int i = 0; i < feedback.acked.size(); i++) {
      SentPacket packet = feedback.acked.get(i);
      lost = countLost(feedback, lost, packet.sentThroughBytes);
      onAcked(packet, linkRate, feedback.nowMicros);
      ackedBytes += packet.sizeBytes;
      if (packet.timed && !packet.late) {
        firstTimedSentMicros = Math.min(firstTimedSentMicros, packet.sentMicros);
      }
    }
    countLost(feedback, lost, Long.MAX_VALUE);
    window.onAcked(ackedBytes, feedback.nowMicros);
    boolean anyTimed = firstTimedSentMicros != Long.MAX_VALUE;
    if (anyTimed) {
      delay.update();
      double ownMicros = delay.latestMicros() - Math.min(queue.floorMicros(), delay.latestMicros());
      window.onLag(
          (double) (feedback.nowMicros - firstTimedSentMicros) - ownMicros, feedback.nowMicros);
    }
    trains.update(delay.jitterMicros(), anyTimed ? hiddenMicros(feedback) : 0);
    return anyTimed;
  }

  private int countLost(Feedback feedback, int from, long beforeBytes) {
    int next = from;
    while (next < feedback.lost.size() && feedback.lost.get(next).sentThroughBytes < beforeBytes) {
      queue.onLoss();
      loss.add(feedback.lost.get(next++), /* lost= */ true, metQueue(), metForeignQueue());
    }
    return next;
  }

  private void onAcked(SentPacket packet, double linkRate, long nowMicros) {
    delay.arrivals.count(packet.sizeBytes);
    if (packet.late) {
      loss.onFound();
      return;
    }
    loss.add(packet, /* lost= */ false, metQueue(), metForeignQueue());
    if (packet.leadsTrain && !packet.timed && delay.isKnown()) {
      trains.addUntimedHead(packet, (long) delay.baseMicros());
    } else {
      trains.add(packet);
    }
    newest.estimate = packet.estimate;
    newest.drainGain = packet.drainGain;
    newest.sourceRate = packet.sourceRate;
    if (packet.timed) {
      delay.add(packet, linkRate, nowMicros);
      meanQueueMicros += (latestQueueMicros() - meanQueueMicros) / MEAN_QUEUE_PACKETS;
      timedThroughBytes = packet.sentThroughBytes;
      timedMediaPackets += packet.sizeBytes >= MIN_MEDIA_BYTES ? 1 : 0;
    }
  }

  /** Delay that our own clock saw, and that the receiver's times do not explain. */
  private double hiddenMicros(Feedback feedback) {
    double swellingMicros = (double) feedback.roundTripMicros - leastRoundTrip.get();
    return Math.max(0, swellingMicros - latestQueueMicros() - CLEAR_MICROS);
  }

  /** A short buffer's queue passes for noise, so only the quicker packets count as clear of it. */
  private boolean metQueue() {
    double noisyMicros = CLEAR_MICROS + delay.noiseMicros() / 2;
    return latestQueueMicros() > Units.clamp(meanQueueMicros, CLEAR_MICROS / 2, noisyMicros);
  }

  /** Whether the newest packet met a queue that we bear for someone else's sake. */
  boolean metForeignQueue() {
    return delay.isKnown()
        && queue.grantedMicros() > FOREIGN_QUEUE_MICROS
        && delay.latestMicros() - queue.floorMicros() > FOREIGN_QUEUE_MICROS / 2;
  }

  private double latestQueueMicros() {
    return delay.isKnown() ? delay.latestMicros() - delay.baseMicros() : 0;
  }

  /** Whether feedback has told of more than the few small packets that open a connection. */
  boolean hasMeasured() {
    return delay.isKnown() && (trains.mean() > 0 || timedMediaPackets >= MEDIA_PACKETS_TO_MEASURE);
  }

  /** What a deadline leaves for queues, after the path's own delay. */
  double slackMicros(double deadlineMicros) {
    return deadlineMicros - (leastRoundTrip.isEmpty() ? 0 : leastRoundTrip.get() / 2);
  }

  /** A rate over the capacity that trains read; 0 before the first. */
  double partOfLink(double rate) {
    double capacity = Math.max(trains.mean(), trains.typical());
    return capacity == 0 ? 0 : rate / capacity;
  }

  /** From 0, if a rate is all that trains read, to 1, if others have about half of the link. */
  double sharing(double rate) {
    return Units.clamp((ALONE_SHARE - partOfLink(rate)) / SHARING_RANGE, 0, 1);
  }

  /** Our queue as the newest packet met it, plus what was sent since, less what has drained. */
  double predictedQueueMicros(double rate, long nowMicros) {
    double addedMicros = Units.micros((double) (sentThroughBytes - timedThroughBytes), rate);
    double drainedMicros = (double) (nowMicros - delay.lastSentMicros());
    return Math.max(0, delay.latestMicros() - queue.floorMicros() + addedMicros - drainedMicros);
  }
}
