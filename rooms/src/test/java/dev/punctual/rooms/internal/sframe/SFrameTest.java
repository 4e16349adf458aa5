package dev.punctual.rooms.internal.sframe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.punctual.media.FrameType;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The vectors are from RFC 9605, appendices C.1 and C.3. */
class SFrameTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final RoomKey KEY = new RoomKey(HEX.parseHex("000102030405060708090a0b0c0d0e0f"));
  private static final byte[] METADATA = HEX.parseHex("4945544620534672616d65205747");
  private static final byte[] PLAIN = HEX.parseHex("64726166742d696574662d736672616d652d656e63");
  private static final byte[] SEALED =
      HEX.parseHex(
          "9901234567b7412c2513a1b66dbb48841bbaf17f598751176ad847681a69c6d0b091c07018ce4adb34eb");

  @ParameterizedTest
  @CsvSource({
    "ff, 0100000000000000, 8fff0100000000000000",
    "ff, ffffffffffffffff, 8fffffffffffffffffff",
    "100, 0, 900100",
    "100, 1, 910100",
    "100, ff, 980100ff",
    "100, 100, 9901000100",
    "100, ffff, 990100ffff",
    "100, 10000, 9a0100010000",
    "100, ffffff, 9a0100ffffff"
  })
  void headersMatchTheRfc(String keyId, String counter, String bytes) {
    Header header =
        new Header(Long.parseUnsignedLong(keyId, 16), Long.parseUnsignedLong(counter, 16));

    assertThat(HEX.formatHex(header.toBytes())).isEqualTo(bytes);
    assertThat(Header.read(ByteBuffer.wrap(HEX.parseHex(bytes)))).isEqualTo(header);
  }

  @Test
  void headersOfEveryLengthAreReadBack() {
    List<Long> values =
        IntStream.range(0, 128).mapToObj(i -> (1L << (i / 2)) - i % 2).distinct().toList();
    for (long keyId : values) {
      for (long counter : values) {
        Header header = new Header(keyId, counter);
        assertThat(Header.read(ByteBuffer.wrap(header.toBytes()))).isEqualTo(header);
      }
    }
  }

  @Test
  void encryptionMatchesTheRfc() throws GeneralSecurityException {
    Sealer sealer = new Sealer(KEY.derive(0x123), 0x4567);

    assertThat(sealer.seal(ByteBuffer.wrap(PLAIN), METADATA)).isEqualTo(SEALED);
    assertThat(KEY.newOpener().open(SEALED, METADATA)).isEqualTo(PLAIN);
  }

  @Test
  void noFrameOpensWithABitChangedOrCutShort() throws GeneralSecurityException {
    Opener opener = KEY.newOpener();
    for (int i = 0; i < SEALED.length; i++) {
      byte[] changed = SEALED.clone();
      changed[i] ^= 1;
      for (byte[] broken : List.of(changed, Arrays.copyOf(SEALED, i))) {
        assertThatExceptionOfType(GeneralSecurityException.class)
            .isThrownBy(() -> opener.open(broken, METADATA));
      }
    }
    assertThat(opener.open(SEALED, METADATA)).isEqualTo(PLAIN);
  }

  @Test
  void aFrameCannotBePassedOffAsAnother() {
    byte[] sealed =
        KEY.newSealer().seal(ByteBuffer.wrap(PLAIN), Metadata.ofFrame("a", "b", 1, FrameType.KEY));

    for (byte[] other :
        List.of(
            Metadata.ofFrame("x", "b", 1, FrameType.KEY),
            Metadata.ofFrame("a", "x", 1, FrameType.KEY),
            Metadata.ofFrame("a", "b", 2, FrameType.KEY),
            Metadata.ofFrame("a", "b", 1, FrameType.DELTA),
            Metadata.ofMessage("a"))) {
      assertThatExceptionOfType(GeneralSecurityException.class)
          .isThrownBy(() -> KEY.newOpener().open(sealed, other));
    }
  }

  @Test
  void eachFrameOpensOnceInAnyOrderWithinTheWindow() throws GeneralSecurityException {
    Sealer sealer = KEY.newSealer();
    List<byte[]> frames =
        IntStream.range(0, 100)
            .mapToObj(i -> sealer.seal(ByteBuffer.allocate(0), METADATA))
            .toList();
    Opener opener = KEY.newOpener();

    for (int i : new int[] {5, 3, 99, 36, 98}) {
      assertThat(opener.open(frames.get(i), METADATA)).isEmpty();
      assertThat(opener.open(frames.get(i), METADATA)).isNull();
    }
    assertThat(opener.open(frames.get(35), METADATA)).isNull();
  }

  @Test
  void noTwoStreamsShareAKey() {
    ByteBuffer plain = ByteBuffer.wrap(PLAIN);

    assertThat(KEY.newSealer().seal(plain, METADATA))
        .isNotEqualTo(KEY.newSealer().seal(plain, METADATA));
  }
}
