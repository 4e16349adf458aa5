package dev.punctual.internal.packet;

import static dev.punctual.internal.packet.PacketProtection.REJECTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import javax.crypto.Cipher;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

class PacketProtectionTest {
  private static final byte[] ID = new byte[PacketProtection.LOCAL_ID_BYTES];

  private record Keys(int direction, int generation) implements TrafficKeys {
    @Override
    public SecretKey key() {
      return new SecretKeySpec(
          ByteBuffer.allocate(16).putInt(direction).putInt(generation).array(), "AES");
    }

    @Override
    public byte[] iv() {
      return new byte[12];
    }

    @Override
    public SecretKey headerKey() {
      return new Keys(direction, -1).key();
    }

    @Override
    public TrafficKeys next() {
      return new Keys(direction, generation + 1);
    }
  }

  private final PacketProtection near = new PacketProtection(new Keys(1, 0), new Keys(2, 0));
  private final PacketProtection far = new PacketProtection(new Keys(2, 0), new Keys(1, 0));
  private final ByteBuffer frames = ByteBuffer.allocate(100);

  @Test
  void aPacketOvertakenByAKeyUpdateStillOpensUntilTheOldKeysGo() throws Exception {
    byte[] overtaken = seal(near, 0);
    byte[] tooLate = seal(near, 1);
    assertThat(near.tryKeyUpdate(near.firstPath, 0)).isTrue();

    assertThat(open(far, seal(near, 2))).isEqualTo(2);
    assertThat(open(far, overtaken)).isEqualTo(0);
    assertThat(open(far, seal(near, 3))).isEqualTo(3);

    assertThat(far.keyUpdates()).isEqualTo(1);
    far.discardPreviousKeys();
    assertThat(open(far, tooLate)).isEqualTo(REJECTED);
  }

  @Test
  void noUpdateStartsBeforeThePeerHasShownThePresentKeys() throws Exception {
    seal(near, 0);
    assertThat(near.tryKeyUpdate(near.firstPath, -1)).isFalse();
    assertThat(near.tryKeyUpdate(near.firstPath, 0)).isTrue();
    open(far, seal(near, 1));
    assertThat(near.tryKeyUpdate(near.firstPath, 1)).isFalse();

    open(near, seal(far, 0));

    assertThat(near.tryKeyUpdate(near.firstPath, 0)).isFalse();
    assertThat(near.tryKeyUpdate(near.firstPath, 1)).isTrue();
  }

  @Test
  void bothEndsMayUpdateAtOnce() throws Exception {
    seal(near, 0);
    seal(far, 0);
    near.tryKeyUpdate(near.firstPath, 0);
    far.tryKeyUpdate(far.firstPath, 0);
    byte[] crossing = seal(far, 1);

    assertThat(open(far, seal(near, 1))).isEqualTo(1);
    assertThat(open(near, crossing)).isEqualTo(1);

    assertThat(open(near, seal(far, 2))).isEqualTo(2);
    assertThat(near.keyUpdates()).isEqualTo(1);
  }

  @Test
  void anyChangedBitIsRejectedAndStartsNoUpdate() throws Exception {
    byte[] packet = seal(near, 5);
    for (int bit = 0; bit < 8 * packet.length; bit++) {
      byte[] changed = packet.clone();
      changed[bit / 8] ^= (byte) (1 << (bit % 8));

      assertThat(open(far, changed)).isEqualTo(REJECTED);
    }
    assertThat(far.keyUpdates()).isZero();
    assertThat(open(far, packet)).isEqualTo(5);
    assertThat(frames.get()).isEqualTo((byte) 1);
  }

  @Test
  void numbersGoOnPastWhatTheirThreeBytesHold() throws Exception {
    for (long number = 0; number < 1L << 27; number += 5_000_001) {
      assertThat(open(far, seal(near, number))).isEqualTo(number);
    }
    // The example of RFC 9000, appendix A.3.
    assertThat(PacketProtection.expand(0x9b32, 2, 0xa82f30eaL + 1)).isEqualTo(0xa82f9b32L);
    assertThat(PacketProtection.expand(0xff, 1, 0x101)).isEqualTo(0xff);
    assertThat(PacketProtection.expand(0xff, 1, 0)).isEqualTo(0xff);
  }

  @Test
  void aNonceIsNeverUsedTwice() {
    seal(near, 1);
    seal(near, 2);

    assertThatIllegalStateException().isThrownBy(() -> seal(near, 1));
  }

  private static byte[] seal(PacketProtection sender, long number) {
    byte[] packet = new byte[100];
    int headerBytes = PacketProtection.headerBytes(ID);
    packet[headerBytes] = 1;
    return Arrays.copyOf(packet, sender.seal(ID, number, packet, headerBytes + 1));
  }

  private long open(PacketProtection receiver, byte[] packet) throws Exception {
    return receiver.open(packet, packet.length, frames);
  }

  @Test
  void aPathsNonceIsTheMultipathDraftsExample() throws Exception {
    TrafficKeys keys =
        new TrafficKeys() {
          @Override
          public SecretKey key() {
            return new Keys(1, 0).key();
          }

          @Override
          public byte[] iv() {
            return HexFormat.of().parseHex("6b26114b9cba2b63a9e8dd4f");
          }

          @Override
          public SecretKey headerKey() {
            return key();
          }

          @Override
          public TrafficKeys next() {
            return this;
          }
        };
    byte[] packet = new byte[3 + PacketCipher.TAG_BYTES];
    Cipher reference = Cipher.getInstance("AES/GCM/NoPadding");
    reference.init(
        Cipher.ENCRYPT_MODE,
        keys.key(),
        new GCMParameterSpec(128, HexFormat.of().parseHex("6b2611489cba2b63a9e8097e")));

    new PacketCipher(keys).seal(keys, 3, 54_321, packet, 0, 3);

    assertThat(packet).isEqualTo(reference.doFinal(new byte[3]));
  }

  @Test
  void aSlowPathsPacketsOpenAcrossAnUpdateMadeOnAnother() throws Exception {
    PacketNumbers out = new PacketNumbers(1);
    PacketNumbers in = new PacketNumbers(1);
    byte[] underOldKeys = sealOn(out, 900);
    seal(near, 0);
    assertThat(near.tryKeyUpdate(near.firstPath, 0)).isTrue();
    assertThat(open(far, seal(near, 1))).isEqualTo(1);

    assertThat(open(far, underOldKeys.clone())).isEqualTo(REJECTED);
    assertThat(far.open(in, underOldKeys, underOldKeys.length, frames)).isEqualTo(900);
    byte[] underNewKeys = sealOn(out, 901);
    assertThat(far.open(in, underNewKeys, underNewKeys.length, frames)).isEqualTo(901);
    assertThat(far.keyUpdates()).isEqualTo(1);
  }

  private byte[] sealOn(PacketNumbers path, long number) {
    byte[] packet = new byte[100];
    return Arrays.copyOf(
        packet, near.seal(path, ID, number, packet, PacketProtection.headerBytes(ID) + 1));
  }
}
