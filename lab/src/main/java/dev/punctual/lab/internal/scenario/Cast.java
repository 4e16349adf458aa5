package dev.punctual.lab.internal.scenario;

import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.gcc.RateLimits;
import dev.punctual.lab.internal.Seeds;
import dev.punctual.lab.internal.sim.FixedSource;
import dev.punctual.lab.internal.sim.FlowSpec;
import dev.punctual.lab.internal.sim.RenoSpec;
import dev.punctual.lab.internal.sim.Simulation;
import dev.punctual.lab.internal.sim.VideoSource;
import java.time.Duration;
import java.util.SplittableRandom;

/** Puts a scenario's flows on its link. */
public final class Cast {
  static final int AUDIO_PRIORITY = 0;
  static final int VIDEO_PRIORITY = 1;
  static final long AUDIO_BITS_PER_SECOND = 20_000;

  /** RFC 8867 has no deadlines. This one outlasts every queue, so no drop hides a late rate. */
  static final Duration NO_HURRY = Duration.ofSeconds(2);

  private static final double FRAME_SECONDS = 1.0 / 30;
  private static final int RANDOM_STREAM = 1_000;

  private final Simulation simulation;
  private final ConnectionOptions options;
  private final SplittableRandom random;

  Cast(Simulation simulation, ConnectionOptions options, long seed) {
    this.simulation = simulation;
    this.options = options;
    random = Seeds.stream(seed, RANDOM_STREAM);
  }

  static VideoSource video(Duration deadline) {
    return new VideoSource(Delivery.within(deadline).withPriority(VIDEO_PRIORITY));
  }

  /** Audio, and video that follows the target from its minimum. */
  FlowSpec call(VideoSource video, long minVideoRate, long maxVideoRate, Duration audioDeadline) {
    long minRate = minVideoRate + AUDIO_BITS_PER_SECOND;
    RateLimits limits = new RateLimits(minRate, minRate, maxVideoRate + AUDIO_BITS_PER_SECOND);
    return withAudio(video.range(minVideoRate, maxVideoRate), audioDeadline)
        .options(options.toBuilder().rateLimits(limits).build());
  }

  /** A call whose video runs from 150 kbit/s up, and that starts at the SDK's default rate. */
  FlowSpec usersCall(long maxVideoRate, Duration deadline) {
    long minVideoRate = 150_000;
    RateLimits limits =
        new RateLimits(
            minVideoRate + AUDIO_BITS_PER_SECOND,
            ConnectionOptions.defaults().rateLimits().startBitsPerSecond(),
            maxVideoRate + AUDIO_BITS_PER_SECOND);
    return withAudio(video(deadline).range(minVideoRate, maxVideoRate), deadline)
        .options(options.toBuilder().rateLimits(limits).build());
  }

  /** RFC 8867's call: video from 150 to 1500 kbit/s. */
  FlowSpec call(VideoSource video) {
    return call(video, 150_000, 1_500_000, NO_HURRY);
  }

  FlowSpec call() {
    return call(video(NO_HURRY));
  }

  /** Audio and video under the options' own rate limits. */
  FlowSpec withAudio(VideoSource video, Duration audioDeadline) {
    Delivery audio = Delivery.within(audioDeadline).withPriority(AUDIO_PRIORITY);
    return FlowSpec.sending(video, FixedSource.audio(AUDIO_BITS_PER_SECOND, audio))
        .options(options);
  }

  /** Starts a flow up to a frame after {@code second}, so that flows' frames do not line up. */
  void add(FlowSpec flow, double second) {
    simulation.add(flow.startAt(second + random.nextDouble(FRAME_SECONDS)));
  }

  void add(RenoSpec competitor) {
    simulation.add(competitor);
  }
}
