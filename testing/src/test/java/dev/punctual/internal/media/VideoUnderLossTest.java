package dev.punctual.internal.media;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.ConnectionOptions;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.source.EncoderModel;
import dev.punctual.media.Codec;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.Playout;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackSpec;
import dev.punctual.testing.internal.VirtualNetwork;
import java.nio.ByteBuffer;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A camera that fills 10 Mbit/s at 5% loss. A frame counts only if it could be decoded. */
class VideoUnderLossTest implements EncoderListener {
  private static final int SECONDS = 20;
  private static final int FRAMES_PER_SECOND = 30;

  private final VirtualNetwork network = new VirtualNetwork(1);
  private final EncoderModel encoder =
      new EncoderModel(FRAMES_PER_SECOND, EncoderModel.USUAL_VARIATION, new SplittableRandom(1));
  private boolean keyFrameWanted = true;
  private int framesOnTime;
  private long bytesOnTime;

  @ParameterizedTest
  @ValueSource(ints = {200, 300, 400})
  void nearlyEveryFrameIsOnTimeAndMostOfTheLinkIsVideo(int deadlineMillis) {
    MediaSession sender = network.newSession(Playout.immediate(), track -> frame -> {});
    MediaSession viewer =
        network.newSession(Playout.immediate(), track -> frame -> count(frame, deadlineMillis));
    OutgoingTrack camera =
        sender.publish(
            TrackSpec.conferenceVideo("camera", Codec.video("model", 640, 360))
                .withDeadline(ofMillis(deadlineMillis))
                .withRateRange(100_000, 8_000_000),
            this);
    ConnectionOptions options = MediaSession.connectionOptions().build();
    LinkSpec link = LinkSpec.rate(10e6).delay(ofMillis(50)).loss(0.05);
    network.connect(
        sender.connectionListener(), options, viewer.connectionListener(), options, link);
    network.advanceMillis(0);
    network.every(FRAMES_PER_SECOND, micros -> capture(camera, micros));

    network.runUntil(SECONDS + 1);

    assertThat(framesOnTime).isGreaterThanOrEqualTo(SECONDS * FRAMES_PER_SECOND * 97 / 100);
    assertThat(8 * bytesOnTime / SECONDS).isGreaterThan(6_000_000);
  }

  private void capture(OutgoingTrack camera, long micros) {
    if (micros < SECONDS * 1_000_000L) {
      FrameType type = keyFrameWanted ? FrameType.KEY : FrameType.DELTA;
      int sizeBytes = encoder.nextFrameBytes(camera.targetBitsPerSecond(), keyFrameWanted ? 4 : 1);
      keyFrameWanted = false;
      camera.send(ByteBuffer.allocate(sizeBytes), micros, type);
    }
  }

  private void count(ReceivedFrame frame, int deadlineMillis) {
    if (network.nowMicros() - frame.presentationMicros() <= deadlineMillis * 1000L) {
      framesOnTime++;
      bytesOnTime += frame.data().length;
    }
  }

  @Override
  public void onTargetRate(long bitsPerSecond) {}

  @Override
  public void onKeyFrameRequest() {
    keyFrameWanted = true;
  }
}
