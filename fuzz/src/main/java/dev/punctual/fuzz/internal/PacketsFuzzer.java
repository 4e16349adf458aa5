package dev.punctual.fuzz.internal;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.packet.PacketProtection;
import dev.punctual.internal.packet.TrafficKeys;
import java.nio.ByteBuffer;
import java.util.List;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;

/** Datagrams as anyone can send them: long headers, and short ones that no key has sealed. */
public final class PacketsFuzzer {
  private static final PacketProtection PROTECTION = new PacketProtection(new Keys(), new Keys());
  private static final ByteBuffer FRAMES = ByteBuffer.allocate(4096);

  private PacketsFuzzer() {}

  public static void fuzzerTestOneInput(byte[] datagram) throws ProtocolViolation {
    if (datagram.length == 0) {
      return;
    }
    if (LongHeader.startsWith(datagram[0])) {
      int end = LongHeader.endOfAll(datagram, datagram.length);
      EngineChecks.check(end > 0 && end <= datagram.length, "a packet ends outside its datagram");
    } else {
      long packetNumber = PROTECTION.open(datagram, datagram.length, FRAMES);
      EngineChecks.check(packetNumber == PacketProtection.REJECTED, "a forged packet is accepted");
    }
  }

  static List<byte[]> seeds() {
    return Seeds.hex(
        "c0 00000001 08 0102030405060708 01 09 02 aabb 03 000000 e0 00000001 00 00 01 00 40",
        "f0 00000001 00 04 01020304 aabbccdd",
        "80 00000000 00 00 00000001",
        "40" + "5a".repeat(60));
  }

  /** Keys of zeros. */
  public static final class Keys implements TrafficKeys {
    @Override
    public SecretKey key() {
      return new SecretKeySpec(new byte[16], "AES");
    }

    @Override
    public byte[] iv() {
      return new byte[12];
    }

    @Override
    public SecretKey headerKey() {
      return key();
    }

    @Override
    public TrafficKeys next() {
      return this;
    }
  }
}
