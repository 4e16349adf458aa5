package dev.punctual.lab.internal.link;

import dev.punctual.internal.socket.Ecn;
import dev.punctual.lab.internal.Seeds;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The link model, shared by the simulator and the UDP emulator. It holds no bytes and no clock:
 * told a packet's size and the time, it says whether and when the packet arrives. One thread at a
 * time uses it, with times that never go back.
 */
public final class Link {
  /** The arrival time of a packet that does not arrive. */
  public static final long LOST = -1;

  /** Runs an action when the link's time reaches {@code micros}. */
  @FunctionalInterface
  public interface Alarm {
    void at(long micros, Runnable action);
  }

  /** Hears when a packet arrives, or {@link #LOST}, and with what ECN field. */
  @FunctionalInterface
  public interface Fate {
    void accept(long arrivalMicros, Ecn ecn);
  }

  private final LinkSpec spec;
  private final SplittableRandom lossRandom;
  private final SplittableRandom delayRandom;
  private final Bottleneck bottleneck;
  private boolean inLossBurst;

  /** A link that settles each packet's fate as it is sent, which rules out a managed queue. */
  public Link(LinkSpec spec, SplittableRandom random) {
    this(
        spec,
        random,
        (micros, action) -> {
          throw new IllegalStateException("a managed queue needs an alarm");
        });
  }

  public Link(LinkSpec spec, SplittableRandom random, Alarm alarm) {
    this.spec = spec;
    lossRandom = random.split();
    delayRandom = random.split();
    bottleneck =
        spec.capacity()
            .map(capacity -> bottleneck(spec, capacity, alarm))
            .orElse((packet, nowMicros) -> packet.depart(nowMicros, nowMicros));
  }

  private static Bottleneck bottleneck(LinkSpec spec, Capacity capacity, Alarm alarm) {
    return switch (spec.discipline) {
      case DROP_TAIL -> new DropTail(spec, capacity);
      case TOKEN_BUCKET -> new TokenBucket(spec, capacity, /* polices= */ false);
      case POLICER -> new TokenBucket(spec, capacity, /* polices= */ true);
      case CODEL ->
          new ManagedQueue(spec, capacity, new FlowQueues(spec, /* perFlow= */ false), alarm);
      case FQ_CODEL ->
          new ManagedQueue(spec, capacity, new FlowQueues(spec, /* perFlow= */ true), alarm);
      case DUAL_QUEUE -> new ManagedQueue(spec, capacity, new DualQueue(), alarm);
    };
  }

  public LinkSpec spec() {
    return spec;
  }

  /**
   * Opens a flow's way through the link.
   *
   * @param delayMicros its own one-way delay in place of the link's, or -1
   * @param traffic where to record its packets, if anywhere
   */
  public Lane lane(long delayMicros, @Nullable Traffic traffic) {
    return new Lane(delayMicros, traffic);
  }

  /** One flow's packets. They share the queue with all others, and keep order among themselves. */
  public final class Lane {
    private final long ownDelayMicros;
    private final @Nullable Traffic traffic;
    private long lastArrivalMicros;

    private Lane(long ownDelayMicros, @Nullable Traffic traffic) {
      this.ownDelayMicros = ownDelayMicros;
      this.traffic = traffic;
    }

    /** The one-way delay of the empty path. */
    public long delayMicros(long nowMicros) {
      return ownDelayMicros >= 0 ? ownDelayMicros : spec.delayMicros(nowMicros);
    }

    /** Sends an IP packet on a link without an alarm. Returns when it arrives, or {@link #LOST}. */
    public long send(int sizeBytes, long nowMicros) {
      long[] arrivalMicros = {LOST};
      send(sizeBytes, false, nowMicros, micros -> arrivalMicros[0] = micros);
      return arrivalMicros[0];
    }

    /**
     * Sends an IP packet.
     *
     * @param padding whether to leave it out of the delivered rate
     * @param fate told when the packet arrives, or {@link #LOST}: at once, or as it leaves the
     *     queue. It must not call the link to send.
     */
    public void send(int sizeBytes, boolean padding, long nowMicros, LongConsumer fate) {
      send(sizeBytes, padding, Ecn.NOT_ECT, nowMicros, (micros, ecn) -> fate.accept(micros));
    }

    /** The same, for a packet with an ECN field. */
    public void send(int sizeBytes, boolean padding, Ecn sentEcn, long nowMicros, Fate fate) {
      bottleneck.catchUp(nowMicros);
      if (traffic != null) {
        traffic.onOffered(nowMicros, sizeBytes, padding);
      }
      Ecn ecn = nowMicros >= spec.bleachFromMicros ? Ecn.NOT_ECT : sentEcn;
      Packet packet = new Packet(sizeBytes, padding, ecn, nowMicros, fate);
      if (sizeBytes > spec.mtuBytes
          || (ecn != Ecn.NOT_ECT && nowMicros >= spec.ecnBlackHoleFromMicros)
          || covering(spec.outages, nowMicros) != null) {
        packet.lose(nowMicros, false);
        return;
      }
      packet.unlucky = drawLoss(nowMicros);
      if (packet.unlucky && !spec.lossAfterQueue) {
        packet.lose(nowMicros, false);
      } else {
        bottleneck.offer(packet, nowMicros);
      }
    }

    /** Ends the flow. Packets that it has in a queue of its own get no fate. */
    public void close() {
      bottleneck.forget(this);
    }

    /** Draws whether the packet just sent arrives twice. */
    public boolean duplicates() {
      return chance(spec.duplicateFraction);
    }

    private long arrival(long departureMicros) {
      long arrivalMicros = departureMicros + delayMicros(departureMicros) + drawJitterMicros();
      LinkSpec.Episode spike = covering(spec.spikes, departureMicros);
      if (spike != null) {
        arrivalMicros += spike.delayMicros();
      }
      if (spec.bunchMicros > 0) {
        arrivalMicros += Math.floorMod(-arrivalMicros, spec.bunchMicros);
      }
      lastArrivalMicros = Math.max(lastArrivalMicros, arrivalMicros);
      return lastArrivalMicros + (chance(spec.reorderFraction) ? spec.reorderMicros : 0);
    }

    private final class Packet implements Transit {
      private final int sizeBytes;
      private final boolean padding;
      private final long sentMicros;
      private final Fate fate;
      private Ecn ecn;
      private boolean unlucky;

      Packet(int sizeBytes, boolean padding, Ecn ecn, long sentMicros, Fate fate) {
        this.ecn = ecn;
        this.sizeBytes = sizeBytes;
        this.padding = padding;
        this.sentMicros = sentMicros;
        this.fate = fate;
      }

      @Override
      public Object flow() {
        return Lane.this;
      }

      @Override
      public int sizeBytes() {
        return sizeBytes;
      }

      @Override
      public long sentMicros() {
        return sentMicros;
      }

      @Override
      public Ecn ecn() {
        return ecn;
      }

      @Override
      public boolean mark() {
        ecn = ecn == Ecn.NOT_ECT ? ecn : Ecn.CE;
        return ecn == Ecn.CE;
      }

      @Override
      public void depart(long startMicros, long endMicros) {
        if (unlucky) {
          lose(sentMicros, false);
          return;
        }
        long departureMicros = spec.stalls.resumeMicros(endMicros);
        if (traffic != null) {
          long waitMicros = spec.stalls.resumeMicros(startMicros) - sentMicros;
          traffic.onPassed(departureMicros, padding ? 0 : sizeBytes, waitMicros);
          if (ecn == Ecn.CE) {
            traffic.onMarked(departureMicros, sizeBytes);
          }
        }
        fate.accept(arrival(departureMicros), ecn);
      }

      @Override
      public void drop(long nowMicros) {
        lose(nowMicros, true);
      }

      void lose(long nowMicros, boolean overflow) {
        if (traffic != null) {
          traffic.onLost(nowMicros, sizeBytes, overflow);
        }
        fate.accept(LOST, ecn);
      }
    }
  }

  private boolean drawLoss(long nowMicros) {
    double fraction = spec.lossFraction.at(nowMicros);
    if (fraction == 0 || fraction == 1 || spec.meanBurstPackets == 1) {
      inLossBurst = fraction > 0 && lossRandom.nextDouble() < fraction;
    } else {
      // Heavy loss cannot come in short bursts; then the share holds and the bursts grow.
      double leave = Math.min(1 / spec.meanBurstPackets, (1 - fraction) / fraction);
      double enter = leave * fraction / (1 - fraction);
      inLossBurst = lossRandom.nextDouble() < (inLossBurst ? 1 - leave : enter);
    }
    return inLossBurst;
  }

  private long drawJitterMicros() {
    if (spec.jitterMicros == 0) {
      return 0;
    }
    long micros = Math.round(Math.abs(Seeds.gaussian(delayRandom)) * spec.jitterMicros);
    return Math.min(micros, spec.jitterCapMicros);
  }

  private boolean chance(double fraction) {
    return fraction > 0 && delayRandom.nextDouble() < fraction;
  }

  private static LinkSpec.@Nullable Episode covering(List<LinkSpec.Episode> episodes, long micros) {
    for (int i = 0; i < episodes.size(); i++) {
      if (episodes.get(i).covers(micros)) {
        return episodes.get(i);
      }
    }
    return null;
  }
}
