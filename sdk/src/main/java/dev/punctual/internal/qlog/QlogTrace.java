package dev.punctual.internal.qlog;

import dev.punctual.CloseReason;
import dev.punctual.Extension;
import dev.punctual.gcc.CongestionController;
import dev.punctual.internal.engine.EngineObserver;
import dev.punctual.internal.engine.recovery.RoundTrip;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.FrameReader;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.function.Consumer;

/**
 * One connection's events in qlog 0.3. The engine's thread only copies values; the lambdas that
 * describe them run on the writer's.
 */
public final class QlogTrace implements EngineObserver {
  private static final int IPV4_AND_UDP_BYTES = 28;
  private static final int IPV6_AND_UDP_BYTES = 48;

  private final QlogWriter writer;
  private final QlogFile file;
  private final FrameDescriber sentFrames;
  private final FrameDescriber receivedFrames;
  private final long startMicros;
  private final int belowQuicBytes;
  private long latestMicros;
  private long skippedEvents;

  QlogTrace(QlogWriter writer, QlogFile file, Agreement agreement, boolean ipv6, long nowMicros) {
    this.writer = writer;
    this.file = file;
    sentFrames = new FrameDescriber(FrameReader.ofOwnPackets(agreement), file.json);
    receivedFrames = new FrameDescriber(FrameReader.ofPeersPackets(agreement), file.json);
    belowQuicBytes = ipv6 ? IPV6_AND_UDP_BYTES : IPV4_AND_UDP_BYTES;
    startMicros = nowMicros;
    latestMicros = nowMicros;
  }

  void start(Agreement agreement, String title, long unixMicros) {
    writer.add(file, () -> describeFile(file.json, agreement.client(), title, unixMicros));
    add("transport:parameters_set", startMicros, json -> describeAgreement(json, agreement));
  }

  @Override
  public void onPacketSent(
      long pathId, long packetNumber, ByteBuffer frames, int wireBytes, long nowMicros) {
    addPacket(
        "transport:packet_sent", sentFrames, pathId, packetNumber, frames, wireBytes, nowMicros);
  }

  @Override
  public void onPacketReceived(
      long pathId, long packetNumber, ByteBuffer frames, int wireBytes, long arrivalMicros) {
    addPacket(
        "transport:packet_received",
        receivedFrames,
        pathId,
        packetNumber,
        frames,
        wireBytes,
        arrivalMicros);
  }

  @Override
  public void onPacketLost(long pathId, long packetNumber, long nowMicros) {
    if (admit()) {
      add("recovery:packet_lost", nowMicros, json -> describeHeader(json, pathId, packetNumber));
    }
  }

  @Override
  public void onFeedback(
      long pathId,
      CongestionController controller,
      RoundTrip roundTrip,
      long inFlightBytes,
      long nowMicros) {
    if (admit()) {
      Metrics metrics =
          new Metrics(
              roundTrip.minMicros(),
              roundTrip.smoothedMicros(),
              roundTrip.latestMicros(),
              controller.queueDelayMicros(),
              controller.windowBytes(),
              inFlightBytes,
              controller.pacingBitsPerSecond(),
              controller.targetBitsPerSecond(),
              controller.drainBitsPerSecond());
      add(
          "recovery:metrics_updated",
          nowMicros,
          json -> metrics.describe(describePath(json, pathId)));
    }
  }

  /** Ends the file. This event is never skipped. */
  public void close(CloseReason reason, long nowMicros) {
    noteSkipped();
    String kind = reason.kind().name().toLowerCase(Locale.ROOT);
    String message = reason.message();
    add(
        "connectivity:connection_closed",
        nowMicros,
        json -> json.put("kind", kind).put("reason", message));
    writer.add(
        file,
        () -> {
          file.flush();
          file.close();
        });
  }

  private void addPacket(
      String name,
      FrameDescriber describer,
      long pathId,
      long packetNumber,
      ByteBuffer frames,
      int wireBytes,
      long micros) {
    if (admit()) {
      byte[] copy = new byte[frames.remaining()];
      frames.get(copy);
      add(
          name,
          micros,
          json -> {
            describeHeader(json, pathId, packetNumber);
            json.object("raw").put("length", wireBytes - belowQuicBytes);
            json.put("payload_length", copy.length).endObject();
            describer.describe(copy);
          });
    }
  }

  private boolean admit() {
    if (file.isEnded()) {
      return false;
    }
    if (!writer.hasRoom()) {
      skippedEvents++;
      return false;
    }
    noteSkipped();
    return true;
  }

  private void noteSkipped() {
    if (skippedEvents > 0) {
      String message =
          skippedEvents + " events are missing: they came faster than they were written";
      skippedEvents = 0;
      add("generic:warning", latestMicros, json -> json.put("message", message));
    }
  }

  private void add(String name, long micros, Consumer<Json> data) {
    // Times must not go back, but a packet may have arrived before the last one was sent.
    latestMicros = Math.max(latestMicros, micros);
    long sinceStartMicros = latestMicros - startMicros;
    writer.add(
        file,
        () -> {
          Json json = file.json.startRecord().putMillis("time", sinceStartMicros);
          data.accept(json.put("name", name).object("data"));
          json.endObject().endRecord();
        });
  }

  private static void describeFile(Json json, boolean client, String title, long unixMicros) {
    json.startRecord()
        .put("qlog_version", "0.3")
        .put("qlog_format", "JSON-SEQ")
        .put("title", title);
    json.object("trace").object("vantage_point").put("name", "Punctual");
    json.put("type", client ? "client" : "server").endObject();
    json.object("common_fields").put("time_format", "relative");
    json.putMillis("reference_time", unixMicros).endObject().endObject().endRecord();
  }

  private static void describeAgreement(Json json, Agreement agreement) {
    Agreement.Peer peer = agreement.peer();
    Agreement.Multipath multipath = agreement.multipath();
    if (multipath != null) {
      json.put("initial_max_path_id", multipath.peerMaxPathId());
    }
    json.put("owner", "remote")
        .put("max_udp_payload_size", peer.maxUdpPayloadBytes())
        .put("ack_delay_exponent", peer.ackDelayExponent())
        .put("max_ack_delay", peer.maxAckDelayMicros() / 1000)
        .put("initial_max_data", peer.maxDataBytes())
        .put("initial_max_stream_data_uni", peer.maxStreamDataBytes())
        .put("initial_max_streams_uni", peer.maxStreams())
        .array("agreed_extensions");
    for (Extension extension : agreement.extensions()) {
      json.add(extension.name().toLowerCase(Locale.ROOT));
    }
    json.endArray();
  }

  private static void describeHeader(Json json, long pathId, long packetNumber) {
    describePath(json, pathId);
    json.object("header").put("packet_type", "1RTT").put("packet_number", packetNumber).endObject();
  }

  /** An event that names no path is of the first. */
  private static Json describePath(Json json, long pathId) {
    return pathId == 0 ? json : json.put("path_id", pathId);
  }

  private record Metrics(
      long minMicros,
      long smoothedMicros,
      long latestMicros,
      long queueMicros,
      long windowBytes,
      long inFlightBytes,
      long pacingBitsPerSecond,
      long targetBitsPerSecond,
      long drainBitsPerSecond) {
    void describe(Json json) {
      json.putMillis("min_rtt", minMicros)
          .putMillis("smoothed_rtt", smoothedMicros)
          .putMillis("latest_rtt", latestMicros)
          .putMillis("queue_delay", queueMicros)
          .put("congestion_window", windowBytes)
          .put("bytes_in_flight", inFlightBytes)
          .put("pacing_rate", pacingBitsPerSecond)
          .put("target_rate", targetBitsPerSecond)
          .put("drain_rate", drainBitsPerSecond);
    }
  }
}
