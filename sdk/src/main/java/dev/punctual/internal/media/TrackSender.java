package dev.punctual.internal.media;

import dev.punctual.Delivery;
import dev.punctual.internal.media.FramesInFlight.Sent;
import dev.punctual.internal.media.Message.Frame;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.media.TrackStats;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** One outgoing track: numbers its frames, and knows which of them the peer can still decode. */
final class TrackSender {
  /** How long to wait for a next frame to make up for a picture that the peer missed. */
  private static final long NEXT_FRAME_MICROS = 300_000;

  /** A forwarded frame further ahead than this is renumbered, so numbers cannot be run out. */
  private static final long LONGEST_JUMP = 1 << 16;

  /** About how many frames pass before a loss is known and a key frame has taken its place. */
  private static final int FRAMES_LOST_WITH_A_REFERENCE = 10;

  private static final long NONE = -1;

  final long id;
  final TrackSpec spec;
  final RateShare share;

  /** Whether it is among its publisher's tracks. */
  boolean open;

  private final Publisher publisher;
  private final EncoderListener encoder;
  private final KeyFrameRequests keyFrameRequests;
  private final FramesInFlight inFlight = new FramesInFlight();
  private final Bursts bursts = new Bursts();
  private final Totals totals = new Totals();
  private long framesLost;
  private long nextSequence;
  private long toldBitsPerSecond;

  /** The latest key frame that was sent. */
  private long keySequence = NONE;

  /** The frame that the next delta frame would need; none when only a key frame will do. */
  private long referenceSequence = NONE;

  /** The latest frame that was sent. */
  private long newestSequence = NONE;

  /** When to ask for a key frame because the peer lacks the newest picture. */
  private long refreshAtMicros = AlarmClock.NEVER;

  private @Nullable Object forwardedOrigin;
  private long forwardedOffset;

  TrackSender(long id, TrackSpec spec, EncoderListener encoder, Publisher publisher) {
    this.id = id;
    this.spec = spec;
    this.encoder = encoder;
    this.publisher = publisher;
    share = new RateShare(spec);
    keyFrameRequests = new KeyFrameRequests(spec);
    keyFrameRequests.setWanted(spec.kind() == TrackKind.VIDEO);
  }

  boolean send(ByteBuffer data, long presentationMicros, FrameType type, long nowMicros) {
    MediaWire.checkPresentationTime(presentationMicros);
    Checks.checkRange("a frame's size", data.remaining(), 0, publisher.maxFrameBytes(spec));
    if (type != FrameType.KEY && spec.kind() != TrackKind.VIDEO) {
      throw new IllegalArgumentException("only video has " + type + " frames");
    }
    forwardedOrigin = null;
    if (spec.kind() == TrackKind.DATA) {
      return sendMessage(data, presentationMicros, nowMicros);
    }
    Frame frame =
        new Frame(id, nextSequence, type, reference(type, nextSequence), presentationMicros, data);
    return !share.isPaused() && sendFrame(frame, MediaWire.deadlineMicros(spec), nowMicros);
  }

  boolean forward(ArrivedFrame arrived, long nowMicros) {
    if (arrived.kind() != spec.kind()) {
      throw new IllegalArgumentException("cannot forward " + arrived.kind() + " on " + spec);
    }
    ByteBuffer data = ByteBuffer.wrap(arrived.data());
    boolean fits = data.remaining() <= publisher.maxFrameBytes(spec);
    if (spec.kind() == TrackKind.DATA) {
      return fits && sendMessage(data, arrived.presentationMicros(), nowMicros);
    }
    if (share.isPaused()) {
      return false;
    }
    FrameType type = arrived.type();
    if (!arrived.origin().equals(forwardedOrigin)
        || arrived.sequence() + forwardedOffset > nextSequence + LONGEST_JUMP) {
      if (type != FrameType.KEY) {
        keyFrameRequests.setWanted(true);
        return false;
      }
      forwardedOrigin = arrived.origin();
      forwardedOffset = nextSequence - arrived.sequence();
    }
    long sequence = arrived.sequence() + forwardedOffset;
    if (sequence < (spec.kind() == TrackKind.VIDEO ? nextSequence : 0)) {
      return false;
    }
    if (type != FrameType.KEY && arrived.reference() + forwardedOffset != referenceSequence) {
      needKeyFrame();
    }
    return sendFrame(
        new Frame(
            id, sequence, type, reference(type, sequence), arrived.presentationMicros(), data),
        fits ? arrived.microsLeft() : Long.MIN_VALUE,
        nowMicros);
  }

  private long reference(FrameType type, long sequence) {
    return type == FrameType.KEY ? sequence : referenceSequence;
  }

  private boolean sendMessage(ByteBuffer data, long presentationMicros, long nowMicros) {
    int sizeBytes = data.remaining();
    Frame message =
        new Frame(id, nextSequence, FrameType.KEY, nextSequence, presentationMicros, data);
    boolean taken =
        publisher.sendMessage(this, message, () -> totals.count(sizeBytes, true), nowMicros);
    if (taken) {
      nextSequence++;
    }
    return taken;
  }

  private boolean sendFrame(Frame frame, long leftMicros, long nowMicros) {
    if (share.onFrame(frame.payload().remaining(), nowMicros)) {
      publisher.divideSoon();
    }
    boolean worthSending =
        frame.reference() != NONE
            && leftMicros > -ArrivedFrame.LONG_PAST_MICROS
            && !share.isStarved();
    Sent sent = worthSending ? transmit(frame, leftMicros, nowMicros) : null;
    if (sent == null && nextSequence == 0) {
      // The track has not started, so the peer has lost nothing.
      forwardedOrigin = null;
      return false;
    }
    nextSequence = Math.max(nextSequence, frame.sequence() + 1);
    if (sent == null) {
      framesLost++;
      if (frame.type() == FrameType.DISCARDABLE) {
        refreshUnlessFollowed(nowMicros);
      } else {
        needKeyFrame();
      }
      return false;
    }
    newestSequence = sent.sequence();
    refreshAtMicros = AlarmClock.NEVER;
    if (sent.type() == FrameType.KEY) {
      keySequence = sent.sequence();
      keyFrameRequests.setWanted(false);
    }
    if (sent.type() != FrameType.DISCARDABLE) {
      referenceSequence = sent.sequence();
    }
    return true;
  }

  /** Hands the frame to the connection; null if it has no time left or was refused. */
  private @Nullable Sent transmit(Frame frame, long leftMicros, long nowMicros) {
    int sizeBytes = frame.payload().remaining();
    boolean video = spec.kind() == TrackKind.VIDEO;
    boolean key = frame.type() == FrameType.KEY;
    boolean outsized =
        video && bursts.onFrame(sizeBytes, key, share.sendingBitsPerSecond(), nowMicros);
    // What a forwarded frame has left of an earlier hop's allowance is part of this hop's.
    long plainMicros = Math.min(leftMicros, MediaWire.deadlineMicros(spec));
    long deadlineMicros = Math.max(leftMicros, plainMicros + bursts.allowanceMicros(nowMicros));
    OptionalLong blockId =
        deadlineMicros > 0
            ? publisher.sendFrame(this, frame, delivery(frame, deadlineMicros))
            : OptionalLong.empty();
    if (blockId.isEmpty()) {
      if (inFlight.isEmpty()) {
        bursts.clear();
      }
      return null;
    }
    long startsFrom = key ? frame.sequence() : keySequence;
    Sent sent =
        new Sent(
            this,
            blockId.getAsLong(),
            frame.sequence(),
            startsFrom,
            frame.type(),
            sizeBytes,
            outsized,
            nowMicros);
    publisher.expectOutcome(sent);
    if (video) {
      inFlight.add(sent);
    }
    return sent;
  }

  private Delivery delivery(Frame frame, long deadlineMicros) {
    // The scheduler weighs value per byte, and a level halves the value. Four levels keep a key
    // frame ahead of the far smaller frames that are of no use without it.
    int priority =
        spec.delivery().priority()
            + switch (frame.type()) {
              case KEY -> 0;
              case DELTA -> 4;
              case DISCARDABLE -> 8;
            };
    long nanos = Math.min(deadlineMicros * 1000, Delivery.LONGEST_DEADLINE.toNanos());
    boolean isReference = spec.kind() == TrackKind.VIDEO && frame.type() != FrameType.DISCARDABLE;
    return Delivery.within(Duration.ofNanos(nanos))
        .withDependents(isReference ? FRAMES_LOST_WITH_A_REFERENCE : 0)
        .withPriority(Math.min(priority, Delivery.LOWEST_PRIORITY));
  }

  void onDelivered(Sent frame, boolean onTime) {
    inFlight.remove(frame);
    bursts.onDelivered(frame.atMicros());
    totals.count(frame.sizeBytes(), onTime);
  }

  /** Gives up on a frame, and returns those in flight that are of no use without it. */
  List<Sent> onDropped(Sent frame, long nowMicros) {
    inFlight.remove(frame);
    boolean needed = spec.kind() == TrackKind.VIDEO && frame.type() != FrameType.DISCARDABLE;
    List<Sent> dependents = needed ? inFlight.removeDependents(frame) : List.of();
    framesLost += 1 + dependents.size();
    if (needed && frame.keySequence() == keySequence) {
      needKeyFrame();
      bursts.clear();
    } else if (frame.sequence() == newestSequence) {
      refreshUnlessFollowed(nowMicros);
    }
    return dependents;
  }

  /** A camera's next frame makes up for the one missed, but a screen may have none for minutes. */
  private void refreshUnlessFollowed(long nowMicros) {
    if (spec.kind() == TrackKind.VIDEO) {
      refreshAtMicros = Math.min(refreshAtMicros, nowMicros + NEXT_FRAME_MICROS);
    }
  }

  void setPaused(boolean paused) {
    if (spec.kind() == TrackKind.DATA) {
      throw new IllegalStateException("a data track cannot be paused");
    }
    if (paused != share.isPaused()) {
      share.setPaused(paused);
      forwardedOrigin = null;
      needKeyFrame();
      publisher.divideSoon();
    }
  }

  boolean isBursting() {
    return inFlight.hasOutsized();
  }

  private void needKeyFrame() {
    referenceSequence = NONE;
    keyFrameRequests.setWanted(spec.kind() == TrackKind.VIDEO);
  }

  void onKeyFrameRequest(long fromSequence) {
    // A key frame that the peer had not seen when it asked is already the answer.
    if (spec.kind() == TrackKind.VIDEO && keySequence < fromSequence) {
      keyFrameRequests.setWanted(true);
    }
  }

  /** Tells the encoder whatever it has yet to hear. */
  void poll(long nowMicros, Executor callbacks) {
    if (share.differsFrom(toldBitsPerSecond)) {
      long rate = share.bitsPerSecond();
      if (toldBitsPerSecond == 0 && referenceSequence != NONE) {
        // The picture may have changed while the encoder stood still.
        refreshUnlessFollowed(nowMicros);
      }
      toldBitsPerSecond = rate;
      callbacks.execute(() -> encoder.onTargetRate(rate));
    }
    if (isStopped()) {
      return;
    }
    if (nowMicros >= refreshAtMicros) {
      refreshAtMicros = AlarmClock.NEVER;
      keyFrameRequests.setWanted(true);
    }
    if (keyFrameRequests.takeDue(nowMicros)) {
      callbacks.execute(encoder::onKeyFrameRequest);
    }
  }

  long wakeAtMicros() {
    return isStopped()
        ? AlarmClock.NEVER
        : Math.min(refreshAtMicros, keyFrameRequests.wakeAtMicros());
  }

  private boolean isStopped() {
    return share.isPaused() || share.isStarved();
  }

  long nextSequence() {
    return nextSequence;
  }

  long targetBitsPerSecond() {
    return toldBitsPerSecond;
  }

  TrackStats stats() {
    return totals.snapshot(framesLost);
  }
}
