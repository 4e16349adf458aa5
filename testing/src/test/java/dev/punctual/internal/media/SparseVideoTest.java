package dev.punctual.internal.media;

import static dev.punctual.internal.media.SessionPair.AUDIO;
import static dev.punctual.internal.media.SessionPair.VIDEO;
import static dev.punctual.media.FrameType.DELTA;
import static dev.punctual.media.FrameType.KEY;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.ConnectionOptions;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameListener;
import dev.punctual.media.IncomingTrack;
import dev.punctual.media.MediaListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.testing.internal.VirtualNetwork;
import java.nio.ByteBuffer;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Video that comes rarely, in bursts or not at all, over the engine and a modelled link. */
class SparseVideoTest implements MediaListener {
  private static final TrackSpec SCREEN = TrackSpec.screen("screen", VIDEO.codec());

  private final VirtualNetwork network = new VirtualNetwork(1);
  private final MediaSession presenter =
      network.newSession(Playout.adaptive(), track -> frame -> {});
  private final TreeMap<Integer, Long> seenAtMicros = new TreeMap<>();
  private IncomingTrack speech;

  /** Encodes a slide when it changes, and again when asked. */
  private final class Slides implements EncoderListener {
    final OutgoingTrack track;
    final int sizeBytes;
    int slide;
    int keyFrames;

    Slides(TrackSpec spec, int sizeBytes) {
      this.sizeBytes = sizeBytes;
      track = presenter.publish(spec, this);
    }

    void showAt(double second, int number) {
      network.at(
          Math.round(second * 1e6),
          () -> {
            slide = number;
            track.send(picture(), network.nowMicros(), DELTA);
          });
    }

    private ByteBuffer picture() {
      return ByteBuffer.allocate(sizeBytes).putInt(0, slide);
    }

    @Override
    public void onTargetRate(long bitsPerSecond) {}

    @Override
    public void onKeyFrameRequest() {
      keyFrames++;
      track.send(picture(), network.nowMicros(), KEY);
    }
  }

  @Override
  public FrameListener onTrack(IncomingTrack track) {
    if (track.spec().kind() == TrackKind.AUDIO) {
      speech = track;
      return frame -> {};
    }
    return frame ->
        seenAtMicros.putIfAbsent(ByteBuffer.wrap(frame.data()).getInt(), network.nowMicros());
  }

  private static LinkSpec link(double bitsPerSecond) {
    return LinkSpec.rate(bitsPerSecond).delay(ofMillis(20)).queue(ofMillis(300));
  }

  private void connect(MediaSession from, MediaSession to, LinkSpec link) {
    ConnectionOptions options = MediaSession.connectionOptions().build();
    network.connect(from.connectionListener(), options, to.connectionListener(), options, link);
  }

  private void present(LinkSpec link, boolean relayed) {
    MediaSession viewer = network.newSession(Playout.adaptive(), this);
    if (!relayed) {
      connect(presenter, viewer, link);
      return;
    }
    MediaSession onward = network.newSession(Playout.forwarding(), track -> frame -> {});
    MediaListener relay =
        track -> {
          EncoderListener asksTheSender =
              new EncoderListener() {
                @Override
                public void onTargetRate(long bitsPerSecond) {}

                @Override
                public void onKeyFrameRequest() {
                  track.requestKeyFrame();
                }
              };
          return onward.publish(track.spec(), asksTheSender)::forward;
        };
    connect(presenter, network.newSession(Playout.forwarding(), relay), link(20e6));
    connect(onward, viewer, link);
  }

  @ParameterizedTest
  @CsvSource({
    "true, false, 1.5e6, 100000, 3", "true, true, 1.5e6, 100000, 3",
    "false, false, 1.5e6, 100000, 3", "false, true, 1.5e6, 100000, 3",
    "true, true, 1.5e6, 400000, 6", "false, true, 1.5e6, 400000, 6",
    "true, true, 250e3, 60000, 8", "false, false, 250e3, 60000, 8",
    "true, true, 5e6, 20000, 40", "false, true, 1.5e6, 50000, 0.6"
  })
  void everySlideIsSeenSoonAfterTheLinkCouldCarryIt(
      boolean preset, boolean relayed, double rate, int sizeBytes, double apartSeconds) {
    present(link(rate), relayed);
    Slides slides = new Slides(preset ? SCREEN : VIDEO, sizeBytes);
    for (int slide = 1; slide <= 6; slide++) {
      slides.showAt(4 + slide * apartSeconds, slide);
    }
    network.runUntil(4 + 8 * apartSeconds);

    assertThat(seenAtMicros).containsKeys(1, 2, 3, 4, 5, 6);
    assertThat(seenAtMicros.get(6) / 1e6 - 4 - 6 * apartSeconds)
        .isLessThan(1.5 * 8 * sizeBytes / rate + 0.5);
    assertThat(slides.keyFrames).isLessThanOrEqualTo(4);
  }

  @ParameterizedTest
  @CsvSource({"true", "false"})
  void theLastPictureOfABurstIsSeen(boolean preset) {
    present(link(1e6), true);
    Slides slides = new Slides(preset ? SCREEN : VIDEO, 30_000);
    for (int slide = 1; slide <= 30; slide++) {
      slides.showAt(5 + slide / 30.0, slide);
    }
    // The link takes 8 s to carry them all.
    network.runUntil(14);

    assertThat(seenAtMicros).containsKey(30);
  }

  @Test
  void aSlideShownDuringAnOutageIsSeenAfterIt() {
    present(link(1.5e6).outage(5, 13), false);
    new Slides(SCREEN, 50_000).showAt(6, 1);
    network.runUntil(25);

    assertThat(seenAtMicros).containsKey(1);
  }

  @Test
  void slidesDoNotDelaySpeech() {
    present(link(2e6), false);
    OutgoingTrack voice = presenter.publish(AUDIO);
    network.every(50, now -> voice.send(new byte[80], now));
    Slides slides = new Slides(SCREEN, 60_000);
    for (int slide = 1; slide <= 8; slide++) {
      slides.showAt(2 * slide, slide);
    }
    network.runUntil(17);

    assertThat(seenAtMicros).hasSize(9);
    assertThat(speech.playoutDelay()).isLessThan(ofMillis(100));
  }
}
