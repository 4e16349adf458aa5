package dev.punctual.lab.internal.command;

import dev.punctual.Client;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.Identity;
import dev.punctual.ReceivedBlock;
import dev.punctual.SendResult;
import dev.punctual.Server;
import dev.punctual.Trust;
import dev.punctual.cli.internal.TextTable;
import dev.punctual.cli.internal.Units;
import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.Series;
import dev.punctual.lab.internal.blocks.BlockLog;
import dev.punctual.lab.internal.blocks.BlockSender;
import dev.punctual.lab.internal.blocks.Progress;
import dev.punctual.lab.internal.blocks.Summary;
import dev.punctual.lab.internal.emulator.UdpEmulator;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.source.EncoderModel;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;

/** The demo's sender, link and receiver. They share a clock, so latencies are exact. */
final class DemoCall {
  static final Map<Integer, String> PRIORITY_NAMES = Map.of(0, "audio", 1, "video");

  private static final Delivery AUDIO = Delivery.within(Duration.ofMillis(150));
  private static final Delivery VIDEO = Delivery.within(Duration.ofMillis(200)).withPriority(1);
  private static final int AUDIO_BYTES = 120;
  private static final int AUDIO_BLOCKS_PER_SECOND = 50;
  private static final int FRAMES_PER_SECOND = 30;
  private static final String PROGRESS_ROW = "%5s  %12s  %12s  %12s  %9s  %8s";

  private record Sent(double second, long nanos, int sizeBytes, Delivery kind, SendResult result) {}

  private final LinkSpec linkSpec;
  private final ConnectionOptions options;
  private final PrintWriter out;
  private final BlockSender sender;
  private final List<Sent> sent = new ArrayList<>();
  private final Map<Long, Long> arrivalNanosById = new ConcurrentHashMap<>();
  private final Series target = new Series();
  private long shownBlocks;
  private long shownOnTime;

  DemoCall(LinkSpec linkSpec, ConnectionOptions options, PrintWriter out) {
    this.linkSpec = linkSpec;
    this.options = options;
    this.out = out;
    sender = new BlockSender(new BlockLog(null), Math.max(AUDIO_BYTES, options.maxBlockBytes()));
  }

  RunReport run(Duration duration) throws IOException, InterruptedException {
    Identity identity = Identity.selfSigned("localhost");
    InetSocketAddress loopback = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    Trust trust = Trust.pinned(identity.fingerprint());
    UdpEmulator link;
    try (Server server = Server.builder(identity).options(options).listen(loopback, Viewer::new);
        UdpEmulator open = UdpEmulator.to(server.localAddress(), linkSpec).recording().start();
        Client client = Client.builder().trust(trust).options(options).build()) {
      link = open;
      out.println(
          PROGRESS_ROW.formatted(
              "time", "capacity", "target", "delivered", "p95 queue", "on time"));
      out.flush();
      Connection connection = client.connect(link.localAddress(), sender);
      try (Progress progress = Progress.start(out, second -> progress(second, connection, open))) {
        play(connection, link, duration);
        sender.awaitOutcomes(connection);
      }
    }
    List<RunReport.Block> blocks = sent.stream().map(this::block).toList();
    double endSecond = sent.get(sent.size() - 1).second();
    return link.measure(traffic -> new RunReport(linkSpec, traffic, target, blocks, endSecond));
  }

  private void play(Connection connection, UdpEmulator link, Duration duration)
      throws IOException, InterruptedException {
    EncoderModel encoder =
        new EncoderModel(FRAMES_PER_SECOND, EncoderModel.USUAL_VARIATION, new SplittableRandom(1));
    long startNanos = System.nanoTime();
    long audioBlocks = 0;
    long frames = 0;
    long audioNanos = 0;
    long videoNanos = 0;
    while (Math.min(audioNanos, videoNanos) < duration.toNanos()) {
      sender.waitUntil(startNanos + Math.min(audioNanos, videoNanos));
      if (audioNanos <= videoNanos) {
        send(connection, link, AUDIO_BYTES, AUDIO);
        audioNanos = ++audioBlocks * 1_000_000_000 / AUDIO_BLOCKS_PER_SECOND;
      } else {
        long bitsPerSecond = connection.estimate().targetBitsPerSecond();
        target.add(link.nowSeconds(), (double) bitsPerSecond);
        long videoBitsPerSecond = bitsPerSecond - 8L * AUDIO_BYTES * AUDIO_BLOCKS_PER_SECOND;
        send(connection, link, encoder.nextFrameBytes(videoBitsPerSecond), VIDEO);
        videoNanos = ++frames * 1_000_000_000 / FRAMES_PER_SECOND;
      }
    }
  }

  private void send(Connection connection, UdpEmulator link, int wantedBytes, Delivery kind) {
    int sizeBytes = Math.min(wantedBytes, connection.maxBlockBytes());
    double second = link.nowSeconds();
    long nanos = System.nanoTime();
    sent.add(new Sent(second, nanos, sizeBytes, kind, sender.send(connection, sizeBytes, kind)));
  }

  /** The last second. */
  private String progress(int second, Connection connection, UdpEmulator link) {
    double to = link.nowSeconds();
    double from = Math.max(0, to - 1);
    long onTime = sender.summary().count(Summary.Fate.ON_TIME) - shownOnTime;
    long blocks = sender.summary().blocks() - shownBlocks;
    shownOnTime += onTime;
    shownBlocks += blocks;
    double capacity =
        linkSpec.capacity().orElseThrow().nominalBitsPerSecond(Micros.ofSeconds((from + to) / 2));
    Series waits = link.measure(traffic -> traffic.queueDelaysMillis(from, to));
    return PROGRESS_ROW.formatted(
        second + " s",
        Units.formatRate(capacity),
        Units.formatRate((double) connection.estimate().targetBitsPerSecond()),
        Units.formatRate(link.measure(traffic -> traffic.deliveredBitsPerSecond(from, to))),
        TextTable.decimal(waits.percentile(95), 0) + " ms",
        TextTable.percent((double) onTime / blocks));
  }

  private RunReport.Block block(Sent block) {
    boolean refused = !block.result().accepted();
    Long arrivalNanos = refused ? null : arrivalNanosById.get(block.result().blockId());
    return new RunReport.Block(
        block.second(),
        block.sizeBytes(),
        block.kind(),
        arrivalNanos == null
            ? OptionalLong.empty()
            : OptionalLong.of((arrivalNanos - block.nanos()) / 1000),
        refused);
  }

  private final class Viewer implements ConnectionListener {
    @Override
    public void onBlock(Connection connection, ReceivedBlock block) {
      arrivalNanosById.put(block.id(), System.nanoTime());
    }
  }
}
