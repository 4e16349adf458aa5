package dev.punctual.gcc.internal;

import dev.punctual.gcc.CongestionController;
import dev.punctual.gcc.internal.SentPacket.State;

/** What both profiles share: the record of sent packets, the receiver's clock and the pacer. */
public final class PacedController implements CongestionController {
  private static final int MAX_PACKET_BYTES = 65_535;
  private static final long MAX_ROUND_TRIP_MICROS = 60_000_000;

  private final RateModel model;
  private final SendHistory history = new SendHistory();
  private final Feedback feedback = new Feedback();
  private final ArrivalClock arrivalClock = new ArrivalClock();
  private final Pacer pacer = new Pacer();

  /** Makes a controller that takes its rates from {@code model}. */
  public PacedController(RateModel model) {
    this.model = model;
  }

  @Override
  public void onPacketSent(long sequence, int sizeBytes, boolean padding, long nowMicros) {
    if (sizeBytes <= 0 || sizeBytes > MAX_PACKET_BYTES) {
      throw new IllegalArgumentException("sizeBytes must be 1 to 65535, but is " + sizeBytes);
    }
    if (!feedback.acked.isEmpty() || !feedback.lost.isEmpty()) {
      // The history is about to reuse records that the unfinished message points to.
      onFeedback(UNKNOWN_MICROS, nowMicros);
    }
    SentPacket packet = history.add(sequence, sizeBytes, padding, nowMicros);
    if (!padding || model.pacesPadding()) {
      pacer.onSent(sizeBytes, model.pacingRate(), model.trainBytes(), nowMicros);
    }
    model.onSent(packet, history.inFlightBytes());
    if (isWindowFull()) {
      pacer.onBlocked();
    }
  }

  @Override
  public void onPacketAcked(long sequence, long receivedMicros) {
    SentPacket packet = history.find(sequence);
    if (packet != null && packet.state != State.ACKED) {
      packet.late = packet.state == State.LOST;
      packet.timed = receivedMicros != UNKNOWN_MICROS;
      packet.arrivalMicros = receivedMicros;
      history.settle(packet, State.ACKED);
      feedback.acked.add(packet);
    }
  }

  @Override
  public void onPacketLost(long sequence) {
    SentPacket packet = history.find(sequence);
    if (packet != null && packet.state == State.IN_FLIGHT) {
      history.settle(packet, State.LOST);
      feedback.lost.add(packet);
    }
  }

  @Override
  public void onPacketsMarked(long packets, boolean scalable) {
    if (packets < 0) {
      throw new IllegalArgumentException("packets cannot be negative, but is " + packets);
    }
    feedback.markedPackets += packets;
    feedback.scalableMarks = scalable;
  }

  @Override
  public void onFeedback(long roundTripMicros, long nowMicros) {
    long sampleMicros = UNKNOWN_MICROS;
    if (roundTripMicros != UNKNOWN_MICROS) {
      sampleMicros = Math.max(1, Math.min(MAX_ROUND_TRIP_MICROS, roundTripMicros));
      feedback.roundTripMicros = sampleMicros;
    } else if (feedback.roundTripMicros == 0 && !feedback.acked.isEmpty()) {
      long sentMicros = feedback.acked.get(feedback.acked.size() - 1).sentMicros;
      feedback.roundTripMicros = Math.max(1, nowMicros - sentMicros);
    }
    feedback.nowMicros = nowMicros;
    feedback.inFlightBytes = history.inFlightBytes();
    arrivalClock.translate(feedback, sampleMicros);
    pacer.advance(model.pacingRate(), nowMicros);
    model.onFeedback(feedback);
    feedback.clear();
  }

  @Override
  public void onBacklog(long waitingBytes, long deadlineMicros, long nowMicros) {
    if (waitingBytes == 0 && model.paddingWantedMicros(nowMicros) > nowMicros) {
      pacer.onBlocked();
    }
    model.onBacklog(waitingBytes, deadlineMicros, nowMicros);
  }

  @Override
  public long nextSendMicros(long nowMicros) {
    return isWindowFull() ? NEVER_MICROS : pacer.nextSendMicros(model.pacingRate(), nowMicros);
  }

  @Override
  public long nextPaddingMicros(long nowMicros) {
    long wantedMicros = model.paddingWantedMicros(nowMicros);
    if (wantedMicros == NEVER_MICROS || isWindowFull()) {
      return NEVER_MICROS;
    }
    return Math.max(wantedMicros, model.pacesPadding() ? nextSendMicros(nowMicros) : nowMicros);
  }

  @Override
  public int paddingBytes() {
    return model.paddingBytes();
  }

  @Override
  public double randomLossFraction() {
    return model.randomLoss();
  }

  @Override
  public long targetBitsPerSecond() {
    return Math.round(model.targetRate());
  }

  @Override
  public long drainBitsPerSecond() {
    return Math.round(model.drainRate());
  }

  @Override
  public long pacingBitsPerSecond() {
    return Math.round(model.pacingRate());
  }

  @Override
  public long windowBytes() {
    return model.windowBytes();
  }

  @Override
  public long queueDelayMicros() {
    return model.queueDelayMicros();
  }

  private boolean isWindowFull() {
    return history.inFlightBytes() >= model.windowBytes() || history.isFull();
  }
}
