package dev.punctual.internal.media;

import dev.punctual.Delivery;
import dev.punctual.internal.media.Message.Frame;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.media.TrackStats;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** One outgoing track: numbers its frames, and knows which of them the peer can still decode. */
final class TrackSender {
  private static final long LONGEST_KEY_FRAME_ALLOWANCE_MICROS = 1_000_000;

  /** A forwarded frame further ahead than this is renumbered, so numbers cannot be run out. */
  private static final long LONGEST_JUMP = 1 << 16;

  private static final long NONE = -1;

  /** A frame that has no outcome yet. */
  record InFlight(
      TrackSender track,
      long blockId,
      long sequence,
      long keySequence,
      FrameType type,
      int sizeBytes) {}

  final long id;
  final TrackSpec spec;
  final RateShare share;
  private final Publisher publisher;
  private final EncoderListener encoder;
  private final KeyFrameRequests keyFrameRequests;
  private final TreeMap<Long, InFlight> inFlight = new TreeMap<>();
  private final Totals totals = new Totals();
  private long framesLost;
  private long nextSequence;
  private long toldBitsPerSecond;

  /** The latest key frame that was sent. */
  private long keySequence = NONE;

  /** The frame that the next delta frame would need; none when only a key frame will do. */
  private long referenceSequence = NONE;

  private long keyFrameClearsAtMicros;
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
    if (type == FrameType.KEY && spec.kind() == TrackKind.VIDEO) {
      allowForKeyFrame(data.remaining(), nowMicros);
    }
    long allowanceMicros = Math.max(0, keyFrameClearsAtMicros - nowMicros);
    return sendFrame(
        new Frame(id, nextSequence, type, reference(type, nextSequence), presentationMicros, data),
        MediaWire.deadlineMicros(spec) + allowanceMicros);
  }

  /**
   * A key frame is many times the size of other frames. Held to the plain deadline on a slow link,
   * it or the frames behind it would be dropped, and each drop would ask for another.
   */
  private void allowForKeyFrame(int sizeBytes, long nowMicros) {
    long rate = Math.max(share.bitsPerSecond(), spec.minBitsPerSecond());
    keyFrameClearsAtMicros =
        nowMicros + Math.min(sizeBytes * 8_000_000L / rate, LONGEST_KEY_FRAME_ALLOWANCE_MICROS);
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
        fits ? arrived.microsLeft() : 0);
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

  private boolean sendFrame(Frame frame, long deadlineMicros) {
    boolean worthSending = frame.reference() != NONE && deadlineMicros > 0 && !share.isPaused();
    InFlight sent =
        worthSending
            ? publisher.sendFrame(this, frame, delivery(frame, deadlineMicros), keySequence)
            : null;
    if (sent == null && nextSequence == 0) {
      // The track has not started, so the peer has lost nothing.
      forwardedOrigin = null;
      return false;
    }
    nextSequence = Math.max(nextSequence, frame.sequence() + 1);
    if (sent == null) {
      framesLost++;
      if (frame.type() != FrameType.DISCARDABLE) {
        needKeyFrame();
      }
      return false;
    }
    if (spec.kind() == TrackKind.VIDEO) {
      inFlight.put(sent.sequence, sent);
    }
    if (sent.type == FrameType.KEY) {
      keySequence = sent.sequence;
      keyFrameRequests.setWanted(false);
    }
    if (sent.type != FrameType.DISCARDABLE) {
      referenceSequence = sent.sequence;
    }
    return true;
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
    return Delivery.within(Duration.ofNanos(nanos))
        .withPriority(Math.min(priority, Delivery.LOWEST_PRIORITY));
  }

  void onDelivered(InFlight frame, boolean onTime) {
    inFlight.remove(frame.sequence);
    totals.count(frame.sizeBytes, onTime);
  }

  /** Gives up on a frame, and returns those in flight that are of no use without it. */
  List<InFlight> onDropped(InFlight frame) {
    framesLost++;
    inFlight.remove(frame.sequence);
    if (spec.kind() != TrackKind.VIDEO || frame.type == FrameType.DISCARDABLE) {
      return List.of();
    }
    if (frame.keySequence == keySequence) {
      needKeyFrame();
    }
    return removeDependents(frame);
  }

  private List<InFlight> removeDependents(InFlight lost) {
    List<InFlight> dependents = new ArrayList<>();
    for (InFlight later : inFlight.tailMap(lost.sequence).values()) {
      if (later.keySequence() != lost.keySequence()) {
        break;
      }
      dependents.add(later);
    }
    dependents.forEach(dependent -> inFlight.remove(dependent.sequence));
    framesLost += dependents.size();
    return dependents;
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
      toldBitsPerSecond = rate;
      callbacks.execute(() -> encoder.onTargetRate(rate));
    }
    if (!share.isPaused() && keyFrameRequests.takeDue(nowMicros)) {
      callbacks.execute(encoder::onKeyFrameRequest);
    }
  }

  long wakeAtMicros() {
    return share.isPaused() ? AlarmClock.NEVER : keyFrameRequests.wakeAtMicros();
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
