package dev.punctual.internal.wire;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FRAME_ENCODING_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;
import static dev.punctual.internal.wire.Bytes.hex;
import static dev.punctual.internal.wire.Bytes.integers;
import static dev.punctual.internal.wire.Bytes.joined;
import static dev.punctual.internal.wire.Violations.assertViolation;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class AckFrameTest {
  private static final int TYPE = 0x03178307;

  // Packet numbers and receive times from the draft's examples, the latest arrival first.
  private static final long[] IN_ORDER = {
    100, 380, 99, 370, 98, 360, 97, 355, 96, 350, 91, 330, 90, 320, 89, 310, 88, 305, 87, 300
  };
  private static final long[] LATE = {95, 395, 94, 394, 93, 392, 92, 390};

  @Test
  void firstWorkedExample() throws Exception {
    AckFrame ack = ack(AckFormat.RECEIVE_TIMESTAMPS, 96, 100);
    ack.addRange(87, 91);
    stamp(ack, IN_ORDER);

    assertOnTheWire(
        ack,
        0,
        """
        83178307 4064 00 01 04 03 04  # 96 to 100, and 87 to 91
        02
        00 05 417c 0a 0a 05 05        # from 100: 380, 10, 10, 5, 5
        09 05 14 0a 0a 05 05          # from 91: 20, 10, 10, 5, 5
        """);
  }

  @Test
  void revisedDialectCountsOneTimestampLess() throws Exception {
    AckFrame ack = ack(AckFormat.REVISED_RECEIVE_TIMESTAMPS, 96, 100);
    ack.addRange(87, 91);
    stamp(ack, IN_ORDER);

    assertOnTheWire(
        ack, 0, "83178307 4064 00 01 04 03 04  02  00 04 417c 0a 0a 05 05  09 04 14 0a 0a 05 05");
  }

  @Test
  void rangesPastTheLimitAreReadButNotKept() throws Exception {
    AckFrame ack = ack(AckFormat.PLAIN, 8_000, 8_000);
    for (long number = 7_998; number >= 0; number -= 2) {
      ack.addRange(number, number);
    }
    ByteBuffer out = ByteBuffer.allocate(9_000);
    ack.write(out, 3, 0);

    AckFrame parsed = read(AckFormat.PLAIN, Arrays.copyOf(out.array(), out.position()), 0);

    assertThat(parsed.rangeCount()).isEqualTo(AckFrame.MAX_RANGES);
    assertThat(parsed.largest(0)).isEqualTo(8_000);
  }

  @Test
  void secondWorkedExampleWithReordering() throws Exception {
    AckFrame ack = ack(AckFormat.RECEIVE_TIMESTAMPS, 87, 100);
    stamp(ack, LATE);
    stamp(ack, IN_ORDER);

    assertOnTheWire(
        ack,
        0,
        """
        83178307 4064 00 00 0d        # 87 to 100
        03
        05 04 418b 01 02 02           # from 95: 395, 1, 2, 2
        00 05 0a 0a 0a 05 05          # from 100: 10, 10, 10, 5, 5
        09 05 14 0a 0a 05 05          # from 91: 20, 10, 10, 5, 5
        """);
  }

  @Test
  void mayHaveNoTimestamps() throws Exception {
    assertOnTheWire(ack(AckFormat.RECEIVE_TIMESTAMPS, 0, 5), 0, "83178307 05 00 00 05  00");
  }

  @Test
  void ecnCountsComeBeforeTheTimestamps() throws Exception {
    assertOnTheWire(
        withEcn(stamped(AckFormat.RECEIVE_TIMESTAMPS)),
        0,
        "83178308 05 00 00 05  010203  01 00 01 20");
  }

  @Test
  void pathVariantsStartWithThePath() throws Exception {
    AckFrame ack = stamped(AckFormat.PATH_RECEIVE_TIMESTAMPS);
    ack.pathId = 7;

    assertOnTheWire(ack, 0, "83178309 07  05 00 00 05  01 00 01 20");
    assertOnTheWire(withEcn(ack), 0, "8317830a 07  05 00 00 05  010203  01 00 01 20");
  }

  @Test
  void legacyDialectAppendsTimestampsToThePlainTypes() throws Exception {
    AckFrame ack = stamped(AckFormat.LEGACY_RECEIVE_TIMESTAMPS);

    assertOnTheWire(ack, 0, "02 05 00 00 05  01 00 01 20");
    assertOnTheWire(withEcn(ack), 0, "03 05 00 00 05  010203  01 00 01 20");
  }

  @Test
  void timestampedAckEndsWithUnixTime() throws Exception {
    AckFrame ack = ack(AckFormat.TIMESTAMPED, 0, 5);
    ack.unixMicros = 0x0006_0102_0304_0506L;

    assertOnTheWire(ack, 0, "22 05 00 00 05  c006010203040506");
    assertOnTheWire(withEcn(ack), 0, "23 05 00 00 05  010203  c006010203040506");
  }

  @Test
  void exponentScalesDeltas() throws Exception {
    AckFrame ack = ack(AckFormat.RECEIVE_TIMESTAMPS, 0, 5);
    stamp(ack, 5, 160, 4, 128);

    assertOnTheWire(ack, 4, "83178307 05 00 00 05  01 00 02 0a 02");
  }

  @Test
  void roundingDoesNotAddUpAlongARange() throws Exception {
    AckFrame ack = ack(AckFormat.RECEIVE_TIMESTAMPS, 0, 99);
    for (int number = 99; number >= 0; number--) {
      stamp(ack, number, 15L * number);
    }

    Frames.Ack.of(read(ack.format, write(ack, 4), 4))
        .timestamps()
        .forEach((number, micros) -> assertThat(15 * number - micros).isBetween(0L, 15L));
  }

  @Test
  void truncationKeepsTheLatestArrivals() {
    AckFrame ack = ack(AckFormat.RECEIVE_TIMESTAMPS, 87, 100);
    stamp(ack, LATE);
    stamp(ack, IN_ORDER);

    ack.timestamps.truncate(9, 100, 0);

    assertThat(Frames.Ack.of(ack).timestamps())
        .containsExactly(entry(95L, 395L), entry(94L, 394L), entry(93L, 392L));
  }

  @Test
  void takesTheAgreedNumberOfTimestampsAndNoMore() throws Exception {
    byte[] full = joined(integers(TYPE, 200, 0, 0, 200, 2, 0, 128), new byte[128]);

    assertThat(Frames.read(joined(full, integers(128, 0)), Frames.USUAL).acks.get(0).timestamps())
        .hasSize(128);
    assertViolation(
        PROTOCOL_VIOLATION, () -> Frames.read(joined(full, integers(128, 1, 0)), Frames.USUAL));
  }

  @Test
  void refusesNegativePacketNumbersAndTimes() {
    assertMalformed(0x02, 5, 0, 0, 6);
    assertMalformed(0x02, 5, 0, 1, 0, 4, 0);
    assertMalformed(TYPE, 5, 0, 0, 5, 1, 6, 1, 100);
    assertMalformed(TYPE, 5, 0, 0, 5, 1, 5, 2, 100, 1);
    assertMalformed(TYPE, 5, 0, 0, 5, 1, 0, 2, 100, 101);
  }

  @Test
  void hugeCountsEndWithThePacket() {
    assertMalformed(0x02, Varint.MAX, 0, Varint.MAX, 0, 0, 0);
    assertMalformed(TYPE, 5, 0, 0, 5, Varint.MAX, 0, 0);
  }

  @Test
  void hugeDelayDoesNotOverflow() {
    assertThat(AckFrame.delayMicros(Varint.MAX, 20)).isBetween(86_400_000_000L, 1L << 50);
  }

  private static void assertMalformed(long... fields) {
    assertViolation(FRAME_ENCODING_ERROR, () -> Frames.read(integers(fields), Frames.USUAL));
  }

  private static void assertOnTheWire(AckFrame ack, int exponent, String digits)
      throws ProtocolViolation {
    assertThat(write(ack, exponent)).isEqualTo(hex(digits));
    AckFrame parsed = read(ack.format, hex(digits), exponent);
    assertThat(Frames.Ack.of(parsed)).isEqualTo(Frames.Ack.of(ack));
    assertThat(parsed.pathId).isEqualTo(ack.pathId);
  }

  private static byte[] write(AckFrame ack, int exponent) {
    return Bytes.written(out -> ack.write(out, 3, exponent));
  }

  private static AckFrame read(AckFormat format, byte[] bytes, int exponent)
      throws ProtocolViolation {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    AckFrame ack = new AckFrame();
    ack.read(format, (int) Varint.read(in), in, 3, exponent);
    assertThat(in.remaining()).isZero();
    return ack;
  }

  private static AckFrame ack(AckFormat format, long smallest, long largest) {
    AckFrame ack = new AckFrame();
    ack.reset(format);
    ack.addRange(smallest, largest);
    return ack;
  }

  private static AckFrame stamped(AckFormat format) {
    AckFrame ack = ack(format, 0, 5);
    stamp(ack, 5, 32);
    return ack;
  }

  private static AckFrame withEcn(AckFrame ack) {
    ack.ecn = true;
    System.arraycopy(new long[] {1, 2, 3}, 0, ack.ecnCounts, 0, 3);
    return ack;
  }

  private static void stamp(AckFrame ack, long... numbersAndTimes) {
    for (int index = 0; index < numbersAndTimes.length; index += 2) {
      ack.timestamps.add(numbersAndTimes[index], numbersAndTimes[index + 1]);
    }
  }
}
