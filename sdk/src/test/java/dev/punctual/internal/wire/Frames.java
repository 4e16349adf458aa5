package dev.punctual.internal.wire;

import dev.punctual.Extension;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.fec.GroupShape;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.frame.RepairHeader;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The frames of one packet, as values that tests can compare. */
public final class Frames implements FrameHandler {
  /** Every extension but the one that changes the layout of a plain ACK. */
  public static final Set<Extension> USUAL =
      Set.copyOf(EnumSet.complementOf(EnumSet.of(Extension.LEGACY_RECEIVE_TIMESTAMPS)));

  /** A frame's name and its fields; each byte of a payload counts as a field. */
  public record Frame(String name, List<Long> fields) {
    public static Frame of(String name, long... fields) {
      return new Frame(name, Arrays.stream(fields).boxed().toList());
    }
  }

  /** An ACK, with ranges as "smallest-largest" and timestamps by packet number, in wire order. */
  public record Ack(
      AckFormat format,
      long delayMicros,
      List<String> ranges,
      Map<Long, Long> timestamps,
      List<Long> ecnCounts,
      long unixMicros) {
    public static Ack of(AckFrame ack) {
      List<String> ranges = new ArrayList<>();
      for (int range = 0; range < ack.rangeCount(); range++) {
        ranges.add(ack.smallest(range) + "-" + ack.largest(range));
      }
      Map<Long, Long> timestamps = new LinkedHashMap<>();
      for (int entry = 0; entry < ack.timestamps.size(); entry++) {
        timestamps.put(ack.timestamps.packetNumber(entry), ack.timestamps.micros(entry));
      }
      return new Ack(
          ack.format,
          ack.delayMicros,
          ranges,
          timestamps,
          ack.ecn ? Arrays.stream(ack.ecnCounts).boxed().toList() : List.of(),
          ack.format == AckFormat.TIMESTAMPED ? ack.unixMicros : 0);
    }
  }

  public final List<Frame> all = new ArrayList<>();
  public final List<Ack> acks = new ArrayList<>();

  public static Frames read(byte[] packet, Set<Extension> agreed) throws ProtocolViolation {
    return read(packet, new FrameReader(agreed, Negotiation.ACK_DELAY_EXPONENT, 0));
  }

  public static Frames read(byte[] packet, FrameReader reader) throws ProtocolViolation {
    Frames frames = new Frames();
    reader.read(ByteBuffer.wrap(packet), frames);
    return frames;
  }

  public List<String> names() {
    return all.stream().map(Frame::name).toList();
  }

  public List<Frame> named(String name) {
    return all.stream().filter(frame -> frame.name().equals(name)).toList();
  }

  @Override
  public void onPadding(int lengthBytes) {
    add("PADDING", lengthBytes);
  }

  @Override
  public void onPing() {
    add("PING");
  }

  @Override
  public void onDatagram(int lengthBytes) {
    add("DATAGRAM", lengthBytes);
  }

  @Override
  public void onAck(AckFrame ack) {
    add("ACK");
    acks.add(Ack.of(ack));
  }

  @Override
  public void onTimestamp(long ticks) {
    add("TIMESTAMP", ticks);
  }

  @Override
  public void onMinOwdAck(long delayMicros, long departureTicks) {
    add("MINOWD_ACK", delayMicros, departureTicks);
  }

  @Override
  public void onConnectionFrame(int type, ByteBuffer frame) {
    add("CONNECTION", type, frame.remaining());
  }

  @Override
  public void onStream(long streamId, long offset, ByteBuffer data, int lengthBytes, boolean fin) {
    add("STREAM", withPayload(data, lengthBytes, streamId, offset, fin ? 1 : 0));
  }

  @Override
  public void onBlockInfo(BlockInfo info) {
    add(
        "BLOCK_INFO",
        info.streamId,
        info.sizeBytes,
        info.priority,
        info.deadlineMicros,
        info.startUnixMicros);
  }

  @Override
  public void onRepair(RepairHeader header, ByteBuffer symbol) {
    GroupShape group = header.group;
    add(
        "REPAIR",
        withPayload(
            symbol,
            group.symbolBytes(),
            header.streamId,
            group.offset(),
            group.sizeBytes(),
            group.sourceSymbols(),
            group.repairSymbols(),
            header.index));
  }

  @Override
  public void onResetStream(long streamId, long errorCode, long finalSizeBytes) {
    add("RESET_STREAM", streamId, errorCode, finalSizeBytes);
  }

  @Override
  public void onStopSending(long streamId, long errorCode) {
    add("STOP_SENDING", streamId, errorCode);
  }

  @Override
  public void onMaxStreamData(long streamId, long limitBytes) {
    add("MAX_STREAM_DATA", streamId, limitBytes);
  }

  @Override
  public void onStreamDataBlocked(long streamId, long limitBytes) {
    add("STREAM_DATA_BLOCKED", streamId, limitBytes);
  }

  @Override
  public void onLimit(int type, long limit) {
    add("LIMIT", type, limit);
  }

  static long[] withPayload(ByteBuffer payload, int lengthBytes, long... header) {
    long[] fields = Arrays.copyOf(header, header.length + lengthBytes);
    for (int index = 0; index < lengthBytes; index++) {
      fields[header.length + index] = payload.get();
    }
    return fields;
  }

  private void add(String name, long... fields) {
    all.add(Frame.of(name, fields));
  }
}
