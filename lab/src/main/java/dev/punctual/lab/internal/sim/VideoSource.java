package dev.punctual.lab.internal.sim;

import dev.punctual.Delivery;
import dev.punctual.gcc.RateLimits;
import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.link.Schedule;
import dev.punctual.lab.internal.source.EncoderModel;
import java.time.Duration;
import java.util.ArrayDeque;

/**
 * A modelled video encoder, one block a frame. It runs at the connection's target, less what the
 * end's fixed-rate sources take.
 */
public final class VideoSource implements Source {
  private final Delivery delivery;
  private double framesPerSecond = 30;
  private double variation = EncoderModel.USUAL_VARIATION;
  private long minBitsPerSecond = 1;
  private long maxBitsPerSecond = Long.MAX_VALUE;
  private long suspendBelowBitsPerSecond;
  private long keyFrameInterval;
  private double keyFrameWeight = 1;
  private long lagMicros;
  private double gain = 1;
  private Schedule running = Schedule.of(1);
  private long fromMicros;
  private long toMicros = Micros.NEVER;

  public VideoSource(Delivery delivery) {
    this.delivery = delivery;
  }

  /** Default: 30. */
  public VideoSource framesPerSecond(double framesPerSecond) {
    this.framesPerSecond = framesPerSecond;
    return this;
  }

  /** The encoder's own range. With both the same, it ignores the target. */
  public VideoSource range(long minBitsPerSecond, long maxBitsPerSecond) {
    this.minBitsPerSecond = minBitsPerSecond;
    this.maxBitsPerSecond = maxBitsPerSecond;
    return this;
  }

  /** The scale of the noise on frame sizes. Default: 0.15; 0 makes them even. */
  public VideoSource variation(double share) {
    variation = share;
    return this;
  }

  /** Makes every n-th frame {@code weight} times as large. Default: no key frames. */
  public VideoSource keyFrames(int everyFrames, double weight) {
    keyFrameInterval = everyFrames;
    keyFrameWeight = weight;
    return this;
  }

  /** Follows the target as it was this long ago. */
  public VideoSource lag(Duration lag) {
    lagMicros = Micros.of(lag);
    return this;
  }

  /** Runs above its rate by this share, or below it if the share is negative. */
  public VideoSource miss(double share) {
    gain = 1 + share;
    return this;
  }

  /** Sends nothing while its share of the target is below this. */
  public VideoSource suspendBelow(long bitsPerSecond) {
    suspendBelowBitsPerSecond = bitsPerSecond;
    return this;
  }

  /** Sends nothing in this span of virtual time. Give several pauses in order. */
  public VideoSource pause(double fromSecond, double toSecond) {
    running = running.from(fromSecond, 0).from(toSecond, 1);
    return this;
  }

  /** Sends only in this span of virtual time. */
  public VideoSource between(double fromSecond, double toSecond) {
    fromMicros = Micros.ofSeconds(fromSecond);
    toMicros = Micros.ofSeconds(toSecond);
    return this;
  }

  @Override
  public void start(Endpoint end) {
    Ticker.start(end, framesPerSecond, fromMicros, toMicros, new Encoder(end));
  }

  @Override
  public double mostBitsPerSecond(long atMicros, RateLimits limits) {
    boolean active = atMicros >= fromMicros && atMicros < toMicros && running.at(atMicros) > 0;
    return active ? (double) withinRange(limits.maxBitsPerSecond()) : 0;
  }

  private long withinRange(long bitsPerSecond) {
    return Math.max(minBitsPerSecond, Math.min(maxBitsPerSecond, bitsPerSecond));
  }

  private final class Encoder implements Runnable {
    private final Endpoint end;
    private final EncoderModel model;
    private final ArrayDeque<Long> targets = new ArrayDeque<>();
    private long frames;

    Encoder(Endpoint end) {
      this.end = end;
      model = new EncoderModel(framesPerSecond, variation, end.newRandom());
    }

    @Override
    public void run() {
      long share = Math.max(0, laggedTarget() - end.fixedBitsPerSecond());
      if (running.at(end.nowMicros()) == 0 || share < suspendBelowBitsPerSecond) {
        return;
      }
      boolean key = keyFrameInterval > 0 && frames++ % keyFrameInterval == 0;
      int sizeBytes =
          model.nextFrameBytes(Math.round(gain * withinRange(share)), key ? keyFrameWeight : 1);
      end.send(Math.min(sizeBytes, end.agreement().maxBlockBytes()), delivery);
    }

    private long laggedTarget() {
      targets.add(end.estimate().targetBitsPerSecond());
      long lagFrames = Math.round(Micros.toSeconds(lagMicros) * framesPerSecond);
      return targets.size() > lagFrames ? targets.remove() : targets.element();
    }
  }
}
