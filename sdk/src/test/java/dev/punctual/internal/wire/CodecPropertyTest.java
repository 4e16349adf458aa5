package dev.punctual.internal.wire;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FRAME_ENCODING_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.TRANSPORT_PARAMETER_ERROR;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.ConnectionOptions;
import dev.punctual.Extension;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.frame.RepairHeader;
import dev.punctual.dtp.internal.frame.StreamFrames;
import dev.punctual.internal.wire.Frames.Frame;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeded round trips of every codec, and damaged input for every parser. */
class CodecPropertyTest {
  private static final int ROUNDS = 500;
  private static final ConnectionOptions EVERYTHING =
      ConnectionOptions.builder().enable(Extension.values()).build();

  private final SplittableRandom random = new SplittableRandom(1);

  @ParameterizedTest
  @EnumSource(AckFormat.class)
  void acksRoundTrip(AckFormat format) throws Exception {
    AckFrame parsed = new AckFrame();
    for (int round = 0; round < ROUNDS; round++) {
      int delayExponent = random.nextInt(21);
      int exponent = random.nextInt(21);
      AckFrame ack = anyAck(format, delayExponent, exponent);
      ByteBuffer in =
          ByteBuffer.wrap(Bytes.written(out -> ack.write(out, delayExponent, exponent)));

      parsed.read(format, (int) Varint.read(in), in, delayExponent, exponent);

      assertThat(Frames.Ack.of(parsed)).isEqualTo(Frames.Ack.of(ack));
      assertThat(parsed.pathId).isEqualTo(ack.pathId);
      assertThat(in.remaining()).isZero();
    }
  }

  @Test
  void truncatedTimestampsFitTheirRoom() {
    for (int round = 0; round < ROUNDS; round++) {
      AckFrame ack = anyAck(AckFormat.RECEIVE_TIMESTAMPS, 0, 0);
      int roomBytes = 1 + random.nextInt(200);

      ack.timestamps.truncate(roomBytes, ack.largest(0), 0);

      assertThat(Bytes.written(out -> ack.timestamps.write(out, ack.largest(0), 0, 0)).length)
          .isLessThanOrEqualTo(roomBytes);
    }
  }

  @Test
  void packetsOfOtherFramesRoundTrip() throws Exception {
    for (int round = 0; round < ROUNDS; round++) {
      List<Frame> written = new ArrayList<>();
      byte[] packet =
          Bytes.written(
              out -> {
                for (int frames = 1 + random.nextInt(6); frames > 0; frames--) {
                  written.add(writeAnyFrame(out));
                }
              });

      assertThat(Frames.read(packet, Frames.USUAL).all).isEqualTo(written);
    }
  }

  @Test
  void parametersRoundTrip() throws Exception {
    for (int round = 0; round < ROUNDS; round++) {
      Map<Long, byte[]> values = new HashMap<>();
      for (int count = random.nextInt(8); count > 0; count--) {
        values.put(anyInteger(), anyBytes(random.nextInt(100)));
      }
      TransportParameters parameters = new TransportParameters();
      values.forEach(parameters::putBytes);

      TransportParameters parsed = TransportParameters.decode(ByteBuffer.wrap(parameters.encode()));

      values.forEach((id, value) -> assertThat(parsed.bytes(id)).isEqualTo(value));
      assertThat(parsed.encode()).isEqualTo(parameters.encode());
    }
  }

  @Test
  void damagedFramesGiveOnlyTheProperErrors() {
    List<AckFormat> formats = List.of(AckFormat.values());
    Set<ProtocolViolation.Code> errors = EnumSet.noneOf(ProtocolViolation.Code.class);
    for (int round = 0; round < 10 * ROUNDS; round++) {
      AckFormat format = formats.get(random.nextInt(formats.size()));
      byte[] packet =
          Bytes.written(
              out -> {
                writeAnyFrame(out);
                anyAck(format, 3, 0).write(out, 3, 0);
              });
      try {
        Frames.read(damage(packet), random.nextBoolean() ? Frames.USUAL : EVERYTHING.extensions());
      } catch (ProtocolViolation violation) {
        errors.add(violation.code());
      }
    }
    assertThat(errors).containsExactly(FRAME_ENCODING_ERROR, PROTOCOL_VIOLATION);
  }

  @Test
  void damagedParametersGiveOnlyTheProperError() {
    Set<ProtocolViolation.Code> errors = EnumSet.noneOf(ProtocolViolation.Code.class);
    byte[] offer = Negotiation.offer(EVERYTHING).encode();
    for (int round = 0; round < 5 * ROUNDS; round++) {
      try {
        Negotiation.agree(
            EVERYTHING, true, TransportParameters.decode(ByteBuffer.wrap(damage(offer))));
      } catch (ProtocolViolation violation) {
        errors.add(violation.code());
      }
    }
    assertThat(errors).containsExactly(TRANSPORT_PARAMETER_ERROR);
  }

  /** Random bytes, or these bytes cut short and with a few changed. */
  private byte[] damage(byte[] bytes) {
    if (random.nextInt(4) == 0) {
      return anyBytes(random.nextInt(64));
    }
    byte[] damaged =
        Arrays.copyOf(
            bytes, random.nextBoolean() ? bytes.length : 1 + random.nextInt(bytes.length));
    for (int changes = random.nextInt(4); changes > 0; changes--) {
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
    }
    return damaged;
  }

  private AckFrame anyAck(AckFormat format, int delayExponent, int exponent) {
    AckFrame ack = new AckFrame();
    ack.reset(format);
    ack.pathId = format.hasPathId() ? anyInteger() : 0;
    ack.delayMicros = random.nextLong(1 << 20) << delayExponent;
    ack.unixMicros = anyInteger();
    ack.ecn = random.nextBoolean();
    Arrays.setAll(ack.ecnCounts, count -> anyInteger());
    long largest = anyInteger();
    do {
      long smallest = largest - Math.min(largest, anyInteger() >> 20);
      ack.addRange(smallest, largest);
      largest = smallest - 2 - (anyInteger() >> 20);
    } while (largest >= 0 && ack.rangeCount() < 20);
    long ticks = anyInteger() >> exponent;
    long number = ack.largest(0);
    for (int count = format.hasReceiveTimestamps() ? random.nextInt(40) : 0; count > 0; count--) {
      ack.timestamps.add(number, ticks << exponent);
      ticks -= Math.min(ticks, anyInteger() >> 40);
      number =
          number > 0 && random.nextInt(4) > 0 ? number - 1 : random.nextLong(ack.largest(0) + 1);
    }
    return ack;
  }

  private Frame writeAnyFrame(ByteBuffer out) {
    long first = anyInteger();
    long second = anyInteger();
    switch (random.nextInt(8)) {
      case 0 -> {
        return writeStream(out, first);
      }
      case 1 -> {
        return writeBlockInfo(out, first);
      }
      case 2 -> {
        return writeRepair(out, first);
      }
      case 3 -> {
        StreamFrames.writeResetStream(out, first, second);
        return Frame.of("RESET_STREAM", first, 0, second);
      }
      case 4 -> {
        StreamFrames.writeStopSending(out, first);
        return Frame.of("STOP_SENDING", first, 0);
      }
      case 5 -> {
        int type = random.nextBoolean() ? StreamFrames.MAX_DATA : StreamFrames.MAX_STREAMS_UNI;
        StreamFrames.writeLimit(out, type, first >> 2);
        return Frame.of("LIMIT", type, first >> 2);
      }
      case 6 -> {
        out.put(Bytes.integers(QuicFrameType.TIMESTAMP, first));
        return Frame.of("TIMESTAMP", first);
      }
      default -> {
        out.put(Bytes.integers(QuicFrameType.MINOWD_ACK, first >> 26, second));
        return Frame.of("MINOWD_ACK", (first >> 26) * 8, second);
      }
    }
  }

  private Frame writeStream(ByteBuffer out, long streamId) {
    int offset = random.nextBoolean() ? 0 : random.nextInt(200);
    int lengthBytes = random.nextInt(100);
    byte[] block = anyBytes(offset + lengthBytes);
    boolean fin = random.nextBoolean();
    StreamFrames.writeStream(out, streamId, block, offset, lengthBytes, fin);
    ByteBuffer data = ByteBuffer.wrap(block, offset, lengthBytes);
    return Frame.of("STREAM", Frames.withPayload(data, lengthBytes, streamId, offset, fin ? 1 : 0));
  }

  private Frame writeBlockInfo(ByteBuffer out, long streamId) {
    BlockInfo info = new BlockInfo();
    info.streamId = streamId;
    info.sizeBytes = anyInteger();
    info.priority = anyInteger();
    info.deadlineMicros = anyInteger();
    info.startUnixMicros = random.nextBoolean() ? BlockInfo.NO_START : anyInteger();
    int start = out.position();
    info.write(out);
    assertThat(out.position() - start).isEqualTo(info.frameBytes());
    return Frame.of(
        "BLOCK_INFO",
        streamId,
        info.sizeBytes,
        info.priority,
        info.deadlineMicros,
        info.startUnixMicros);
  }

  private Frame writeRepair(ByteBuffer out, long streamId) {
    int offset = random.nextInt(1 << 28);
    int sources = 1 + random.nextInt(16);
    int repairs = 1 + random.nextInt(8);
    byte[] symbol = anyBytes(16 + random.nextInt(100));
    int sizeBytes = sources * symbol.length - random.nextInt(sources);
    RepairHeader header = new RepairHeader();
    header.streamId = streamId;
    header.group.set(offset, sizeBytes, sources, repairs);
    header.index = sources + random.nextInt(repairs);
    header.write(out);
    out.put(symbol);
    return Frame.of(
        "REPAIR",
        Frames.withPayload(
            ByteBuffer.wrap(symbol),
            symbol.length,
            streamId,
            offset,
            sizeBytes,
            sources,
            repairs,
            header.index));
  }

  /** Of any length in bits, so that every size of encoding occurs. */
  private long anyInteger() {
    return random.nextLong() >>> (2 + random.nextInt(62));
  }

  private byte[] anyBytes(int count) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return bytes;
  }
}
