package dev.punctual.lab.internal.sim;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.engine.EnginePath;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.lab.internal.Micros;
import java.nio.ByteBuffer;

/** Does for one engine what the event loop does: feeds it, lets it send and keeps its timer. */
final class EngineDriver {
  /** More packets at one instant than this means that the engine is looping. */
  private static final int MAX_BURST_PACKETS = 1_000_000;

  final Engine engine;
  private final Timeline timeline;
  private final HostClock clock;
  private final HostStalls stalls;
  private final Runnable onTimer = this::onTimer;
  private long wakeMicros = Micros.NEVER;
  private long timerMicros = Micros.NEVER;
  private int owedBlocks;
  private long owedBytes;
  private boolean holdsCredit;
  private boolean open = true;

  EngineDriver(Engine engine, Timeline timeline, HostClock clock, HostStalls stalls) {
    this.engine = engine;
    this.timeline = timeline;
    this.clock = clock;
    this.stalls = stalls;
  }

  void onPacket(EnginePath path, ByteBuffer frames, long packetNumber, Ecn ecn) {
    if (!open) {
      return;
    }
    long nowMicros = clock.read(timeline.nowMicros());
    try {
      path.onPacket(packetNumber, frames, ecn, nowMicros, nowMicros);
    } catch (ProtocolViolation violation) {
      throw new IllegalStateException(
          "packet " + packetNumber + " broke the protocol at " + timeline.nowMicros() + " us",
          violation);
    }
    drive();
  }

  /** Notes a block that the application has taken. A listener may not call the engine itself. */
  void oweCredit(int receivedBytes) {
    owedBlocks++;
    owedBytes += receivedBytes;
  }

  void holdCredit(boolean hold) {
    holdsCredit = hold;
    driveAt(timeline.nowMicros());
  }

  /** Lets the engine work at a time, after whatever else is already due then. */
  void driveAt(long micros) {
    wakeMicros = Math.min(wakeMicros, micros);
    if (wakeMicros < timerMicros) {
      timerMicros = wakeMicros;
      timeline.at(timerMicros, onTimer);
    }
  }

  boolean isOpen() {
    return open;
  }

  void close() {
    if (open) {
      open = false;
      engine.close(clock.read(timeline.nowMicros()));
    }
  }

  private void onTimer() {
    if (timeline.nowMicros() != timerMicros) {
      return;
    }
    timerMicros = Micros.NEVER;
    if (timeline.nowMicros() >= wakeMicros) {
      drive();
    } else {
      driveAt(wakeMicros);
    }
  }

  private void drive() {
    long resumeMicros = stalls.resumeMicros(timeline.nowMicros());
    if (resumeMicros > timeline.nowMicros()) {
      wakeMicros = Micros.NEVER;
      driveAt(resumeMicros);
      return;
    }
    long nowMicros = clock.read(timeline.nowMicros());
    if (open && engine.timedOut(nowMicros)) {
      close();
    }
    if (!open) {
      return;
    }
    if (owedBlocks > 0 && !holdsCredit) {
      engine.release(owedBlocks, owedBytes);
      owedBlocks = 0;
      owedBytes = 0;
    }
    for (int packets = 0; engine.sendNext(nowMicros); packets++) {
      if (packets == MAX_BURST_PACKETS) {
        throw new IllegalStateException("the engine sends without end at " + timeline.nowMicros());
      }
    }
    wakeMicros = Micros.NEVER;
    driveAt(Math.max(timeline.nowMicros() + 1, clock.toVirtual(engine.nextWakeMicros(nowMicros))));
  }
}
