package dev.punctual.benchmarks.internal.peers;

import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.benchmarks.internal.measure.Arrivals;
import dev.punctual.benchmarks.internal.measure.Metronome;
import dev.punctual.benchmarks.internal.peers.Trial.Outcome;
import dev.punctual.benchmarks.internal.pipe.PunctualPair;
import dev.punctual.lab.internal.emulator.UdpEmulator;
import dev.punctual.media.Codec;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackSpec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;

/** A trial's video over Punctual, timed from the call that sends a frame to its listener. */
public final class PunctualVideo {
  private PunctualVideo() {}

  /** A video track that follows its target. A frame counts only if it could be decoded. */
  public static Trial.Carrier adaptive(UnaryOperator<ConnectionOptions.Builder> settings) {
    return trial -> adaptive(trial, settings.apply(MediaSession.connectionOptions()).build());
  }

  private static Outcome adaptive(Trial trial, ConnectionOptions options)
      throws IOException, InterruptedException {
    Arrivals arrivals = new Arrivals(Trial.DEADLINE);
    Encoder encoder = new Encoder();
    MediaSession session = MediaSession.create(Playout.immediate(), track -> frame -> {});
    OutgoingTrack camera =
        session.publish(
            TrackSpec.conferenceVideo("camera", Codec.video("model", 640, 360))
                .withDeadline(Trial.DEADLINE)
                .withRateRange(Trial.MIN_BITS_PER_SECOND, Trial.MAX_BITS_PER_SECOND),
            encoder);
    try (PunctualPair pair = new PunctualPair(() -> viewer(arrivals), options, false);
        UdpEmulator link = trial.emulateBefore(pair.serverAddress())) {
      pair.connect(link.localAddress(), session.connectionListener());
      FrameSizes frames = new FrameSizes(trial);
      Metronome pace = new Metronome(Trial.FRAMES_PER_SECOND);
      for (int tick = 0; tick < trial.frames(); tick++) {
        pace.await();
        long bitsPerSecond = camera.targetBitsPerSecond();
        if (bitsPerSecond > 0) {
          boolean key = encoder.keyFrameWanted.getAndSet(false);
          camera.send(
              arrivals.stamp(frames.next(bitsPerSecond, key), true),
              tick * 1_000_000L / Trial.FRAMES_PER_SECOND,
              key ? FrameType.KEY : FrameType.DELTA);
        }
      }
      arrivals.awaitStragglers();
      return Outcome.of(arrivals.punctuality(), link);
    }
  }

  /** Independent frames at a fixed rate, each a block. */
  public static Outcome fixed(Trial trial) throws IOException, InterruptedException {
    Arrivals arrivals = new Arrivals(Trial.DEADLINE);
    try (PunctualPair pair = new PunctualPair(() -> arrivals);
        UdpEmulator link = trial.emulateBefore(pair.serverAddress())) {
      Connection connection = pair.connect(link.localAddress());
      Delivery delivery = Delivery.within(Trial.DEADLINE);
      FrameSizes frames = new FrameSizes(trial);
      Metronome pace = new Metronome(Trial.FRAMES_PER_SECOND);
      for (int tick = 0; tick < trial.frames(); tick++) {
        pace.await();
        ByteBuffer frame = frames.next(Trial.FIXED_BITS_PER_SECOND, false);
        connection.send(arrivals.stamp(frame, true), delivery);
      }
      arrivals.awaitStragglers();
      return Outcome.of(arrivals.punctuality(), link);
    }
  }

  private static ConnectionListener viewer(Arrivals arrivals) {
    FrameListener timer =
        frame -> arrivals.onArrival(ByteBuffer.wrap(frame.data()), frame.data().length);
    return MediaSession.create(Playout.immediate(), track -> timer).connectionListener();
  }

  private static final class Encoder implements EncoderListener {
    final AtomicBoolean keyFrameWanted = new AtomicBoolean(true);

    @Override
    public void onTargetRate(long bitsPerSecond) {
      // The sender reads the target afresh for each frame.
    }

    @Override
    public void onKeyFrameRequest() {
      keyFrameWanted.set(true);
    }
  }
}
