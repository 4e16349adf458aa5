package dev.punctual.internal.qlog;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FRAME_ENCODING_ERROR;
import static dev.punctual.internal.wire.Bytes.hex;
import static dev.punctual.internal.wire.Violations.assertViolation;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.Strictness;
import dev.punctual.Client;
import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.Extension;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.Trust;
import dev.punctual.internal.engine.ScriptedPeer;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.wire.Frames;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QlogTest {
  private static final Gson STRICT = new GsonBuilder().setStrictness(Strictness.STRICT).create();
  private static final InetSocketAddress LOOPBACK =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  @TempDir Path folder;
  private final ScheduledExecutorService thread = new ScheduledThreadPoolExecutor(1);
  private QlogWriter writer;
  private QlogTrace trace;
  private ScriptedPeer peer;

  @Test
  void hasTheHeaderAndTheOrderThatQvisNeeds() throws Exception {
    start(Long.MAX_VALUE);
    peer.submit(100, Delivery.reliable());
    peer.nowMicros -= 5_000;
    peer.send(hex("01"));

    List<JsonObject> records = finish("done");

    JsonObject header = records.get(0);
    assertThat(header.get("qlog_version").getAsString()).isEqualTo("0.3");
    assertThat(header.get("qlog_format").getAsString()).isEqualTo("JSON-SEQ");
    assertThat(header.getAsJsonObject("trace").get("vantage_point"))
        .isEqualTo(json("{name: Punctual, type: server}"));
    assertThat(records.stream().skip(1).map(event -> event.get("time").getAsDouble()).toList())
        .hasSizeGreaterThan(3)
        .isSorted();
  }

  @Test
  void showsOurFramesLossesAndTheController() throws Exception {
    start(Long.MAX_VALUE);
    for (int block = 0; block < 4; block++) {
      peer.submit(100, Delivery.within(Duration.ofMillis(900)).withPriority(2));
    }
    peer.pass(39_000);
    peer.send(hex("83178307 03 01 00 02 01 00 02 20 01  7d7b 01 02  7d7a 02 00 02 02 01 02 ff"));

    List<JsonObject> records = finish("done");

    assertThat(data(records, "transport:packet_sent").get(0))
        .isEqualTo(
            json(
                """
        {header: {packet_type: 1RTT, packet_number: 0}, raw: {length: 155, payload_length: 127},
         frames: [
          {frame_type: block_info, stream_id: 3, size: 100, priority: 2, deadline: 900,
           start_unix_time_us: 1750000000000000},
          {frame_type: stream, stream_id: 3, offset: 0, length: 100, fin: true},
          {frame_type: timestamp, timestamp: 125000}]}
        """));
    assertThat(data(records, "transport:packet_received").get(0).get("frames"))
        .isEqualTo(
            json(
                """
        [{frame_type: minowd_ack, ack_delay: 0.008, departure_timestamp: 2},
         {frame_type: repair, stream_id: 2, group_offset: 0, group_size: 2, m: 2, n: 1, index: 2,
          length: 1},
         {frame_type: ack, layout: receive_timestamps, ack_delay: 0.008, acked_ranges: [[1, 3]],
          receive_timestamps_us: [[3, 32], [2, 31]]}]
        """));
    assertThat(data(records, "recovery:packet_lost"))
        .containsExactly(json("{header: {packet_type: 1RTT, packet_number: 0}}").getAsJsonObject());
    JsonObject metrics = data(records, "recovery:metrics_updated").get(0);
    assertThat(metrics.get("latest_rtt").getAsDouble()).isEqualTo(40);
    assertThat(metrics.get("target_rate").getAsLong()).isEqualTo(100_000_000);
  }

  @Test
  void malformedPacketAndHostileTextLeaveItValid() throws Exception {
    start(Long.MAX_VALUE);
    String reason = "\"}\n\u001e{\\ <script> \u2028 \ud83d\ude00";
    assertViolation(FRAME_ENCODING_ERROR, () -> peer.send(hex("1d 00 02 221e  04 02")));

    List<JsonObject> records = finish(reason);

    assertThat(data(records, "transport:packet_received").get(0).getAsJsonArray("frames"))
        .extracting(frame -> frame.getAsJsonObject().get("frame_type").getAsString())
        .containsExactly("connection_close", "unknown");
    assertThat(data(records, "connectivity:connection_closed").get(0).get("reason").getAsString())
        .isEqualTo(reason);
    assertThat(Files.readString(files().get(0))).doesNotContain("<");
  }

  @Test
  void isValidThoughTheConnectionNeverCloses() throws Exception {
    start(Long.MAX_VALUE);
    peer.submit(100, Delivery.reliable());

    awaitFirstBatch();

    assertThat(data(read(files().get(0)), "transport:packet_sent")).hasSize(1);
    finish("done");
  }

  @Test
  void stalledDiskCostsEventsAndTheFileSaysHowMany() throws Exception {
    Semaphore disk = new Semaphore(0);
    thread.execute(disk::acquireUninterruptibly);
    start(Long.MAX_VALUE);
    for (int number = 0; number < 10_000; number++) {
      trace.onPacketLost(0, number, peer.nowMicros);
    }
    assertThat(writer.trace(peer.engine, peer.agreement, hex("cd"), LOOPBACK, peer.nowMicros))
        .isNull();
    disk.release();

    List<JsonObject> records = finish("done");

    int written = data(records, "recovery:packet_lost").size();
    assertThat(written).isLessThanOrEqualTo(QlogWriter.MAX_WAITING_EVENTS);
    assertThat(data(records, "generic:warning").get(0).get("message").getAsString())
        .startsWith((10_000 - written) + " events are missing");
  }

  @Test
  void fileEndsAtItsLimit() throws Exception {
    start(100);
    awaitFirstBatch();

    peer.submit(100, Delivery.reliable());

    assertThat(data(finish("done"), "transport:packet_sent")).isEmpty();
  }

  @Test
  void unwritableFolderFailsWhenTheClientIsBuilt() throws Exception {
    Path belowAFile = Files.createFile(folder.resolve("file")).resolve("logs");
    ConnectionOptions options = ConnectionOptions.builder().qlogDirectory(belowAFile).build();

    assertThatIOException()
        .isThrownBy(() -> Client.builder().options(options).build())
        .withMessageStartingWith("cannot write qlog files into " + belowAFile);
  }

  @Test
  void bothEndsOfARealConnectionHaveTheirFilesOnceClosed() throws Exception {
    ConnectionOptions options = ConnectionOptions.builder().qlogDirectory(folder).build();
    Identity identity = Identity.selfSigned("localhost");
    Semaphore delivered = new Semaphore(0);
    ConnectionListener listener =
        new ConnectionListener() {
          @Override
          public void onDelivered(Connection connection, DeliveredBlock block) {
            delivered.release();
          }
        };

    try (Server server =
            Server.builder(identity).options(options).listen(LOOPBACK, () -> listener);
        Client client =
            Client.builder().trust(Trust.pinned(identity.fingerprint())).options(options).build()) {
      client.connect(server.localAddress(), listener).send(new byte[5_000], Delivery.reliable());
      assertThat(delivered.tryAcquire(30, TimeUnit.SECONDS)).isTrue();
    }

    assertThat(files()).hasSize(2);
    for (Path file : files()) {
      assertThat(file.getFileName().toString())
          .matches("\\d{8}-\\d{6}-[0-9a-f]+-(client|server)\\.sqlog");
      assertThat(data(read(file), "connectivity:connection_closed")).hasSize(1);
      assertThat(Files.readString(file))
          .contains("block_info", "receive_timestamps_us")
          .doesNotContain("unknown");
    }
  }

  private void start(long maxFileBytes) throws Exception {
    peer = new ScriptedPeer(Frames.USUAL.toArray(Extension[]::new));
    writer = new QlogWriter(folder, maxFileBytes, thread);
    trace = writer.trace(peer.engine, peer.agreement, hex("ab"), LOOPBACK, peer.nowMicros);
  }

  private List<JsonObject> finish(String reason) throws IOException {
    trace.close(new Ending(CloseReason.Kind.CLOSED_HERE, reason), peer.nowMicros);
    writer.shutdown();
    writer.awaitEnd();
    return read(files().get(0));
  }

  /** Waits for a task that the writer's one thread runs after the batch that is planned. */
  private void awaitFirstBatch() throws Exception {
    thread.schedule(() -> {}, 50, TimeUnit.MILLISECONDS).get();
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }

  private static List<JsonObject> read(Path file) throws IOException {
    String text = Files.readString(file);
    assertThat(text).startsWith("\u001e").endsWith("\n");
    return Arrays.stream(text.substring(1).split("\u001e"))
        .map(record -> STRICT.fromJson(record, JsonObject.class))
        .toList();
  }

  private static List<JsonObject> data(List<JsonObject> records, String name) {
    return records.stream()
        .skip(1)
        .filter(event -> event.get("name").getAsString().equals(name))
        .map(event -> event.getAsJsonObject("data"))
        .toList();
  }

  private static JsonElement json(String lenient) {
    return JsonParser.parseString(lenient);
  }
}
