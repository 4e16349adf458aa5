package dev.punctual.internal.qlog;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.frame.RepairHeader;
import dev.punctual.dtp.internal.frame.StreamFrames;
import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.wire.AckFormat;
import dev.punctual.internal.wire.AckFrame;
import dev.punctual.internal.wire.FrameHandler;
import dev.punctual.internal.wire.FrameReader;
import dev.punctual.internal.wire.QuicFrameType;
import java.nio.ByteBuffer;
import java.util.Locale;

/** Describes the frames of one direction in qlog's terms. It leaves out payloads and secrets. */
final class FrameDescriber implements FrameHandler {
  private final FrameReader reader;
  private final Json json;

  FrameDescriber(FrameReader reader, Json json) {
    this.reader = reader;
    this.json = json;
  }

  /** Writes a packet's frames, as far as they are valid. */
  void describe(byte[] frames) {
    json.array("frames");
    try {
      reader.read(ByteBuffer.wrap(frames), this);
    } catch (ProtocolViolation violation) {
      frame("unknown").put("error", String.valueOf(violation.getMessage())).endObject();
    }
    json.endArray();
  }

  @Override
  public void onPadding(int lengthBytes) {
    frame("padding").put("length", lengthBytes).endObject();
  }

  @Override
  public void onPing() {
    frame("ping").endObject();
  }

  @Override
  public void onDatagram(int lengthBytes) {
    frame("datagram").put("length", lengthBytes).endObject();
  }

  /** Every layout goes by the one name, which is what viewers draw. */
  @Override
  public void onAck(AckFrame ack) {
    frame("ack").put("layout", ack.format.name().toLowerCase(Locale.ROOT));
    if (ack.format.hasPathId()) {
      json.put("path_id", ack.pathId);
    }
    json.putMillis("ack_delay", ack.delayMicros).array("acked_ranges");
    for (int range = ack.rangeCount() - 1; range >= 0; range--) {
      json.pair(ack.smallest(range), ack.largest(range));
    }
    json.endArray();
    if (ack.ecn) {
      json.put("ect0", ack.ecnCounts[0]).put("ect1", ack.ecnCounts[1]).put("ce", ack.ecnCounts[2]);
    }
    if (ack.format.hasReceiveTimestamps()) {
      json.array("receive_timestamps_us");
      for (int entry = 0; entry < ack.timestamps.size(); entry++) {
        json.pair(ack.timestamps.packetNumber(entry), ack.timestamps.micros(entry));
      }
      json.endArray();
    } else if (ack.format == AckFormat.TIMESTAMPED) {
      json.put("unix_time_us", ack.unixMicros);
    }
    json.endObject();
  }

  @Override
  public void onTimestamp(long ticks) {
    frame("timestamp").put("timestamp", ticks).endObject();
  }

  @Override
  public void onMinOwdAck(long delayMicros, long departureTicks) {
    frame("minowd_ack").putMillis("ack_delay", delayMicros);
    json.put("departure_timestamp", departureTicks).endObject();
  }

  @Override
  public void onStream(long streamId, long offset, ByteBuffer data, int lengthBytes, boolean fin) {
    streamFrame("stream", streamId).put("offset", offset).put("length", lengthBytes);
    json.put("fin", fin).endObject();
  }

  @Override
  public void onBlockInfo(BlockInfo info) {
    streamFrame("block_info", info.streamId).put("size", info.sizeBytes);
    json.put("priority", info.priority);
    if (info.deadlineMicros != BlockInfo.NO_DEADLINE) {
      json.putMillis("deadline", info.deadlineMicros);
    }
    if (info.startUnixMicros != BlockInfo.NO_START) {
      json.put("start_unix_time_us", info.startUnixMicros);
    }
    json.endObject();
  }

  @Override
  public void onRepair(RepairHeader header, ByteBuffer symbol) {
    streamFrame("repair", header.streamId)
        .put("group_offset", header.group.offset())
        .put("group_size", header.group.sizeBytes())
        .put("m", header.group.sourceSymbols())
        .put("n", header.group.repairSymbols())
        .put("index", header.index)
        .put("length", header.group.symbolBytes())
        .endObject();
  }

  @Override
  public void onResetStream(long streamId, long errorCode, long finalSizeBytes) {
    streamFrame("reset_stream", streamId).put("error_code", errorCode);
    json.put("final_size", finalSizeBytes).endObject();
  }

  @Override
  public void onStopSending(long streamId, long errorCode) {
    streamFrame("stop_sending", streamId).put("error_code", errorCode).endObject();
  }

  @Override
  public void onMaxStreamData(long streamId, long limitBytes) {
    streamFrame("max_stream_data", streamId).put("maximum", limitBytes).endObject();
  }

  @Override
  public void onStreamDataBlocked(long streamId, long limitBytes) {
    streamFrame("stream_data_blocked", streamId).put("limit", limitBytes).endObject();
  }

  @Override
  public void onLimit(int type, long limit) {
    boolean bidirectional =
        type == StreamFrames.MAX_STREAMS_BIDI || type == StreamFrames.STREAMS_BLOCKED_BIDI;
    String streamType = bidirectional ? "bidirectional" : "unidirectional";
    switch (type) {
      case StreamFrames.MAX_DATA -> frame("max_data").put("maximum", limit);
      case StreamFrames.DATA_BLOCKED -> frame("data_blocked").put("limit", limit);
      case StreamFrames.MAX_STREAMS_BIDI, StreamFrames.MAX_STREAMS_UNI ->
          frame("max_streams").put("stream_type", streamType).put("maximum", limit);
      default -> frame("streams_blocked").put("stream_type", streamType).put("limit", limit);
    }
    json.endObject();
  }

  @Override
  public void onConnectionFrame(int type, ByteBuffer frame) {
    ByteBuffer fields = frame.duplicate();
    Varint.read(fields);
    switch (type) {
      case QuicFrameType.CRYPTO ->
          frame("crypto").put("offset", Varint.read(fields)).put("length", Varint.read(fields));
      case QuicFrameType.NEW_TOKEN -> frame("new_token");
      case QuicFrameType.NEW_CONNECTION_ID ->
          frame("new_connection_id")
              .put("sequence_number", Varint.read(fields))
              .put("retire_prior_to", Varint.read(fields));
      case QuicFrameType.RETIRE_CONNECTION_ID ->
          frame("retire_connection_id").put("sequence_number", Varint.read(fields));
      case QuicFrameType.PATH_CHALLENGE -> frame("path_challenge");
      case QuicFrameType.PATH_RESPONSE -> frame("path_response");
      case QuicFrameType.HANDSHAKE_DONE -> frame("handshake_done");
      case QuicFrameType.PATH_ABANDON ->
          pathFrame("path_abandon", fields).put("error_code", Varint.read(fields));
      case QuicFrameType.PATH_STATUS_BACKUP ->
          pathFrame("path_status_backup", fields).put("sequence_number", Varint.read(fields));
      case QuicFrameType.PATH_STATUS_AVAILABLE ->
          pathFrame("path_status_available", fields).put("sequence_number", Varint.read(fields));
      case QuicFrameType.PATH_NEW_CONNECTION_ID ->
          pathFrame("path_new_connection_id", fields)
              .put("sequence_number", Varint.read(fields))
              .put("retire_prior_to", Varint.read(fields));
      case QuicFrameType.PATH_RETIRE_CONNECTION_ID ->
          pathFrame("path_retire_connection_id", fields)
              .put("sequence_number", Varint.read(fields));
      case QuicFrameType.MAX_PATH_ID -> frame("max_path_id").put("maximum", Varint.read(fields));
      case QuicFrameType.PATHS_BLOCKED -> frame("paths_blocked").put("limit", Varint.read(fields));
      case QuicFrameType.PATH_CIDS_BLOCKED ->
          pathFrame("path_cids_blocked", fields).put("next_sequence_number", Varint.read(fields));
      default -> describeClose(CloseFrame.read(frame));
    }
    json.endObject();
  }

  private void describeClose(CloseFrame close) {
    frame("connection_close")
        .put("error_space", close.application() ? "application" : "transport")
        .put("error_code", close.code())
        .put("reason", close.reason());
  }

  private Json frame(String type) {
    return json.object().put("frame_type", type);
  }

  private Json pathFrame(String type, ByteBuffer fields) {
    return frame(type).put("path_id", Varint.read(fields));
  }

  private Json streamFrame(String type, long streamId) {
    return frame(type).put("stream_id", streamId);
  }
}
