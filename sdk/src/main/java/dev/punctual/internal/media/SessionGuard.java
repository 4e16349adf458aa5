package dev.punctual.internal.media;

import dev.punctual.media.Playout;
import dev.punctual.media.TrackKind;
import java.util.ArrayDeque;
import java.util.concurrent.Future;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import java.util.function.LongPredicate;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/**
 * All the locking and timing around a {@link MediaProtocol}.
 *
 * <p>This object's monitor guards the protocol, and is never held while the application is called.
 * Callbacks run under a second lock, which only the connection's listener thread and the timer
 * take. So applications may call any session from any callback, under locks of their own, and a
 * slow listener holds back its connection in place of filling a queue.
 */
final class SessionGuard {
  private static final Logger LOG = new LoggerImpl(SessionGuard.class.getName());

  final MediaProtocol protocol;
  private final AlarmClock clock;
  private final ReentrantLock callbackLock = new ReentrantLock();
  private final ArrayDeque<Runnable> callbacks = new ArrayDeque<>();
  private @Nullable Future<?> alarm;
  private long alarmAtMicros = AlarmClock.NEVER;

  SessionGuard(Playout playout, AlarmClock clock, Consumer<TrackReceiver> onTrack) {
    this.clock = clock;
    protocol = new MediaProtocol(playout, clock::nowMicros, callbacks::add, onTrack);
  }

  /** Runs an application's request. What it sets off is left to the timer. */
  synchronized <T> T call(LongFunction<T> request) {
    T result = request.apply(clock.nowMicros());
    setAlarm();
    return result;
  }

  /** Like {@link #call}, with no result. */
  synchronized void run(LongConsumer request) {
    request.accept(clock.nowMicros());
    setAlarm();
  }

  /** Like {@link #call}, for a frame. One of audio or video concerns only the sending half. */
  synchronized boolean offer(TrackSender track, LongPredicate frame) {
    boolean taken = frame.test(clock.nowMicros());
    protocol.publisher.onChanged(track);
    if (track.spec.kind() == TrackKind.DATA || protocol.publisher.wakeAtMicros() < alarmAtMicros) {
      setAlarm();
    }
    return taken;
  }

  /** Nothing follows from most deliveries, so those skip the work of {@link #onEvent}. */
  void onDelivered(long blockId, boolean onTime) {
    boolean hasConsequences;
    synchronized (this) {
      hasConsequences = protocol.onDelivered(blockId, onTime);
    }
    if (hasConsequences) {
      onEvent(nowMicros -> {});
    }
  }

  /** Queues a callback, from within {@link #onEvent}. */
  synchronized void callBack(Runnable callback) {
    callbacks.add(callback);
  }

  /** Applies an event from the connection, and runs the callbacks that follow from it. */
  void onEvent(LongConsumer event) {
    callbackLock.lock();
    try {
      advance(event);
    } finally {
      callbackLock.unlock();
      setAlarm();
    }
  }

  private void onAlarm() {
    synchronized (this) {
      alarmAtMicros = AlarmClock.NEVER;
    }
    // The timer serves every session, so it never waits here. The holder sets the alarm again.
    if (callbackLock.tryLock()) {
      try {
        advance(nowMicros -> {});
      } finally {
        callbackLock.unlock();
        setAlarm();
      }
    }
  }

  private void advance(LongConsumer event) {
    synchronized (this) {
      long nowMicros = clock.nowMicros();
      event.accept(nowMicros);
      protocol.poll(nowMicros);
    }
    if (callbackLock.getHoldCount() > 1) {
      // A direct executor brought this event from inside a callback, which must finish first.
      return;
    }
    for (Runnable callback = nextCallback(); callback != null; callback = nextCallback()) {
      try {
        callback.run();
      } catch (RuntimeException e) {
        LOG.warn("A media listener threw", e);
      }
    }
  }

  private synchronized @Nullable Runnable nextCallback() {
    return callbacks.poll();
  }

  private synchronized void setAlarm() {
    if (callbackLock.isLocked()) {
      return;
    }
    long atMicros = callbacks.isEmpty() ? protocol.wakeAtMicros() : 0;
    // An alarm that comes early costs less than moving it for every frame.
    if (atMicros < alarmAtMicros || (atMicros == AlarmClock.NEVER && alarm != null)) {
      if (alarm != null) {
        alarm.cancel(false);
      }
      alarmAtMicros = atMicros;
      alarm = atMicros == AlarmClock.NEVER ? null : clock.schedule(this::onAlarm, atMicros);
    }
  }
}
