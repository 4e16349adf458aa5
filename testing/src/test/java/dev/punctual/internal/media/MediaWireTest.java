package dev.punctual.internal.media;

import static dev.punctual.internal.media.SessionPair.AUDIO;
import static dev.punctual.internal.media.SessionPair.DATA;
import static dev.punctual.internal.media.SessionPair.VIDEO;
import static dev.punctual.media.FrameType.DELTA;
import static dev.punctual.media.FrameType.DISCARDABLE;
import static dev.punctual.media.FrameType.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.CloseReason;
import dev.punctual.Delivery;
import dev.punctual.internal.media.Message.Announce;
import dev.punctual.internal.media.Message.Control;
import dev.punctual.internal.media.Message.Frame;
import dev.punctual.internal.media.SessionPair.Source;
import dev.punctual.media.Codec;
import dev.punctual.media.FrameType;
import dev.punctual.media.MediaSession;
import dev.punctual.media.Playout;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackSpec;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bytes on the wire, from this version, from later ones and from peers that are broken. */
class MediaWireTest {
  private final SessionPair pair = new SessionPair(Playout.immediate()).open();

  private void inject(String hex) {
    inject(ByteBuffer.wrap(HexFormat.of().parseHex(hex.replace(" ", ""))), Delivery.reliable());
  }

  private void inject(ByteBuffer block, Delivery delivery) {
    if (pair.out.send(block, delivery).accepted()) {
      pair.out.last.deliver();
    }
  }

  private static ByteBuffer frame(long trackId, long sequence, FrameType type, int sizeBytes) {
    long reference = type == KEY ? sequence : sequence - 1;
    return MediaWire.encode(
        new Frame(trackId, sequence, type, reference, 0, ByteBuffer.allocate(sizeBytes)));
  }

  private void assertBroken(String words) {
    pair.settle();
    for (CloseReason reason : List.of(pair.receiverClosed, pair.senderClosed)) {
      assertThat(reason.kind()).isEqualTo(CloseReason.Kind.PROTOCOL_ERROR);
      assertThat(reason.message()).contains(words);
    }
  }

  @Test
  void versionOneKeepsItsBytes() {
    Source video = pair.announce(TrackSpec.gameVideo("v", Codec.video("c", 2, 3)).withSource("s"));
    String announcement = HexFormat.of().formatHex(pair.out.last.data());
    video.send(0, KEY);
    video.track.send(ByteBuffer.wrap(new byte[] {0x7f}), -2, DISCARDABLE);

    assertThat(announcement)
        .isEqualTo("000101" + "01017301760163" + "0203800186a0" + "02800493e082faf080" + "00");
    assertThat(HexFormat.of().formatHex(pair.out.last.data())).isEqualTo("010500010201037f");
  }

  @Test
  void whatALaterVersionAddsIsSkipped() {
    inject("3f 010203"); // A kind of block.
    inject("00 01 3f 0102"); // A command.
    inject("00 02 01 3f 0102"); // A kind of track, which takes ID 0.
    inject("01 05 0000000000 aa"); // A frame of it.
    inject("00 03 01 02 00 05696e707574 0178 000000 00 eeee"); // A field after an announcement.
    inject("01 07 0100000000 eeee bb"); // A field in a frame's header.

    assertThat(pair.heard(DATA).frames)
        .map(ReceivedFrame::data)
        .containsExactly(new byte[] {(byte) 0xbb});
    assertThat(pair.settle().receiverClosed).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "'', cut short",
    "01 ffffffffffffffff, cut short",
    "01 05 0000030000, type",
    "01 05 0001010200, reference",
    "01 0c 00000000 ffffffffffffffff, presentationMicros",
    "00 00 00 00, version 1",
    "00 00 00 01, came twice",
    "00 01 01 02 00 010a 0178 000000 00, control characters",
    "00 01 01 01 00 0161 0178 c000000100000001 01 01 000101 00, width"
  })
  void aMalformedBlockEndsTheSessionAndBothEndsHearWhy(String hex, String words) {
    inject(hex);

    assertBroken(words);
  }

  @Test
  void audioMayNotDependOnAnything() {
    pair.publish(AUDIO);
    inject(frame(0, 1, DELTA, 1), AUDIO.delivery());

    assertBroken("needs another");
  }

  @Test
  void tooManyTracksEndTheSession() {
    for (int i = 0; i <= MediaSession.MAX_TRACKS; i++) {
      inject(MediaWire.encode(new Control(i + 1, new Announce(DATA))), Delivery.reliable());
    }

    assertBroken("256 tracks");
  }

  @ParameterizedTest
  @CsvSource({"0, 1, 8193", "0, 1000000, 9", "7, 1, 8193", "7, 1000000, 9"})
  void messagesPastTheWindowEndTheSession(long trackId, int sizeBytes, int count) {
    pair.publish(DATA);
    for (int sequence = 1; sequence < count; sequence++) {
      inject(frame(trackId, sequence, KEY, sizeBytes), Delivery.reliable());
    }
    assertThat(pair.settle().receiverClosed).isNull();
    inject(frame(trackId, count, KEY, sizeBytes), Delivery.reliable());

    assertBroken("too many reliable messages");
  }

  @ParameterizedTest
  @CsvSource({"1, 1100", "1000000, 20"})
  void videoThatCannotBeDecodedIsHeldOnlyUpToTheLimit(int sizeBytes, int count) {
    Source video = pair.publish(VIDEO);
    video.send(0, KEY).deliver();
    pair.timer.advanceMillis(1000);
    for (int sequence = 2; sequence < count; sequence++) {
      inject(frame(0, sequence, DELTA, sizeBytes), VIDEO.delivery());
    }
    video.send(1, DELTA).deliver();
    pair.settle();

    assertThat(pair.heard(VIDEO).frames).as("the backlog was discarded").hasSize(2);
    assertThat(video.keyRequestMillis).containsExactly(0L, 1000L);
    assertThat(pair.receiverClosed).isNull();
  }

  @Test
  void damagedBlocksAreUsedOrRefusedButNeverThrow() {
    Random random = new Random(1);
    int refusals = 0;
    for (int run = 0; run < 1500; run++) {
      SessionPair victim = new SessionPair(Playout.adaptive()).open();
      for (TrackSpec spec : List.of(VIDEO, AUDIO, DATA)) {
        Source source = victim.announce(spec);
        source.send(0, KEY);
        source.send(20, spec.equals(VIDEO) ? DELTA : KEY);
        source.track.close();
      }
      byte[] bytes = victim.out.pending.get(random.nextInt(victim.out.pending.size())).data();
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(random.nextBoolean() ? 4 : 256);
      victim.settle().timer.advanceMillis(3000);
      refusals += victim.settle().receiverClosed == null ? 0 : 1;
    }

    assertThat(refusals).isBetween(100, 1400);
  }
}
