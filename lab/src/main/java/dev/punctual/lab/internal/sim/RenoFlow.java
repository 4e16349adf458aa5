package dev.punctual.lab.internal.sim;

import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.Seeds;
import dev.punctual.lab.internal.link.Link;
import dev.punctual.lab.internal.link.Traffic;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * TCP with selective acknowledgements: an initial window of 10, slow start, a cut of the window
 * once a loss episode, and a retransmission timeout. The window follows Reno's rule or CUBIC's. It
 * does not pace, and every packet is acknowledged.
 */
public final class RenoFlow implements Load {
  private static final int PACKET_BYTES = 1500;
  private static final int SEGMENT_BYTES = 1448;
  private static final int ACK_BYTES = 52;
  private static final int INITIAL_WINDOW_PACKETS = 10;
  private static final int MAX_WINDOW_PACKETS = 20_000;
  private static final int REORDERING_PACKETS = 3;
  private static final long MIN_TIMEOUT_MARGIN_MICROS = 200_000;
  private static final long MAX_TIMEOUT_MICROS = 60_000_000;

  private final RenoSpec spec;
  private final Timeline timeline;
  private final SplittableRandom random;
  private final Traffic traffic = new Traffic();
  private final Link.Lane out;
  private final Link.Lane back;
  private final Timeline.Convoy segmentArrivals;
  private final Timeline.Convoy ackArrivals;
  private int downloads;

  /** When each download began and, once it has, when it ended. */
  private final List<Long> switchesMicros = new ArrayList<>();

  RenoFlow(Simulation simulation, RenoSpec spec) {
    this.spec = spec;
    timeline = simulation.timeline;
    segmentArrivals = timeline.new Convoy();
    ackArrivals = timeline.new Convoy();
    random = simulation.newRandom();
    out = simulation.link(spec.direction).lane(spec.delayMicros, traffic);
    back = simulation.link(spec.direction.opposite()).lane(spec.delayMicros, null);
    planDownload(spec.fromMicros + (spec.startsIdle ? drawIdleMicros() : 0));
  }

  /** The downloads that have finished. */
  public int downloads() {
    return downloads;
  }

  /** How much of a span it spent in a download. */
  public double busySeconds(double fromSecond, double toSecond) {
    double seconds = 0;
    for (int i = 0; i < switchesMicros.size(); i += 2) {
      long endMicros = i + 1 < switchesMicros.size() ? switchesMicros.get(i + 1) : spec.toMicros;
      double begin = Math.max(fromSecond, Micros.toSeconds(switchesMicros.get(i)));
      seconds += Math.max(0, Math.min(toSecond, Micros.toSeconds(endMicros)) - begin);
    }
    return seconds;
  }

  @Override
  public Direction direction() {
    return spec.direction;
  }

  @Override
  public Traffic traffic() {
    return traffic;
  }

  @Override
  public double mostBitsPerSecond(long atMicros) {
    return atMicros >= spec.fromMicros && atMicros < spec.toMicros ? Double.POSITIVE_INFINITY : 0;
  }

  private void planDownload(long atMicros) {
    long sizeBytes = random.nextLong(spec.minTransferBytes, spec.maxTransferBytes + 1);
    if (atMicros < spec.toMicros) {
      timeline.at(atMicros, new Download((sizeBytes + SEGMENT_BYTES - 1) / SEGMENT_BYTES)::start);
    }
  }

  private long drawIdleMicros() {
    return Math.round(Seeds.exponential(random) * spec.meanIdleMicros);
  }

  private static final class Segment {
    final long number;
    final long sentMicros;
    boolean inFlight = true;

    Segment(long number, long sentMicros) {
      this.number = number;
      this.sentMicros = sentMicros;
    }
  }

  private final class Download {
    private final ArrayDeque<Segment> unsettled = new ArrayDeque<>();
    private final WindowRule rule = spec.cubic ? new Cubic() : WindowRule.RENO;
    private long unacknowledged;
    private int inFlight;
    private long nextNumber;
    private long recoveryEndsAt;
    private double windowPackets = INITIAL_WINDOW_PACKETS;
    private double thresholdPackets = Double.POSITIVE_INFINITY;
    private double roundTripMicros;
    private double deviationMicros;
    private long timeoutMicros = 1_000_000;
    private long progressMicros;

    Download(long segments) {
      unacknowledged = segments;
    }

    void start() {
      switchesMicros.add(timeline.nowMicros());
      progressMicros = timeline.nowMicros();
      onTimer();
    }

    private void fillWindow() {
      long nowMicros = timeline.nowMicros();
      while (inFlight < Math.min((long) windowPackets, unacknowledged)
          && nowMicros < spec.toMicros) {
        Segment segment = new Segment(nextNumber++, nowMicros);
        unsettled.add(segment);
        inFlight++;
        out.send(
            PACKET_BYTES,
            false,
            nowMicros,
            arrivalMicros -> {
              if (arrivalMicros != Link.LOST) {
                segmentArrivals.at(arrivalMicros, () -> acknowledge(segment));
              }
            });
      }
    }

    private void acknowledge(Segment segment) {
      back.send(
          ACK_BYTES,
          false,
          timeline.nowMicros(),
          arrivalMicros -> {
            // A later acknowledgement would cover a lost one, so that costs only time.
            long coveredMicros = timeline.nowMicros() + 2 * back.delayMicros(timeline.nowMicros());
            ackArrivals.at(
                arrivalMicros == Link.LOST ? coveredMicros : arrivalMicros,
                () -> onAcknowledged(segment));
          });
    }

    private void onAcknowledged(Segment segment) {
      measureRoundTrip(timeline.nowMicros() - segment.sentMicros);
      progressMicros = timeline.nowMicros();
      if (!segment.inFlight) {
        return;
      }
      segment.inFlight = false;
      inFlight--;
      if (segment.number >= recoveryEndsAt && windowPackets < MAX_WINDOW_PACKETS) {
        windowPackets =
            windowPackets < thresholdPackets
                ? windowPackets + 1
                : rule.afterAck(windowPackets, roundTripMicros, timeline.nowMicros());
      }
      declareLostUpTo(segment.number - REORDERING_PACKETS);
      if (--unacknowledged == 0) {
        downloads++;
        switchesMicros.add(timeline.nowMicros());
        planDownload(timeline.nowMicros() + drawIdleMicros());
      }
      fillWindow();
    }

    private void declareLostUpTo(long number) {
      while (!unsettled.isEmpty() && unsettled.getFirst().number <= number) {
        Segment segment = unsettled.removeFirst();
        if (segment.inFlight) {
          segment.inFlight = false;
          inFlight--;
          if (segment.number >= recoveryEndsAt) {
            recoveryEndsAt = nextNumber;
            thresholdPackets = Math.max(2, rule.afterLoss(windowPackets));
            windowPackets = thresholdPackets;
          }
        }
      }
    }

    private void measureRoundTrip(long sampleMicros) {
      if (roundTripMicros == 0) {
        roundTripMicros = (double) sampleMicros;
        deviationMicros = sampleMicros / 2.0;
      }
      deviationMicros += (Math.abs(sampleMicros - roundTripMicros) - deviationMicros) / 4;
      roundTripMicros += (sampleMicros - roundTripMicros) / 8;
      timeoutMicros =
          (long) roundTripMicros
              + Math.max(MIN_TIMEOUT_MARGIN_MICROS, (long) (4 * deviationMicros));
    }

    private void onTimer() {
      long nowMicros = timeline.nowMicros();
      if (unacknowledged == 0 || nowMicros >= spec.toMicros) {
        return;
      }
      if (nowMicros >= progressMicros + timeoutMicros) {
        declareLostUpTo(nextNumber);
        windowPackets = 1;
        timeoutMicros = Math.min(MAX_TIMEOUT_MICROS, 2 * timeoutMicros);
        progressMicros = nowMicros;
      }
      fillWindow();
      timeline.at(progressMicros + timeoutMicros, this::onTimer);
    }
  }
}
