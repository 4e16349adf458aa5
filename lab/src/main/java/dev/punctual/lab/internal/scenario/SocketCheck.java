package dev.punctual.lab.internal.scenario;

import static dev.punctual.cli.internal.TextTable.decimal;
import static dev.punctual.lab.internal.sim.Direction.FORWARD;

import dev.punctual.Client;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.Trust;
import dev.punctual.cli.internal.TextTable;
import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.emulator.UdpEmulator;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.Simulation;
import dev.punctual.lab.internal.source.EncoderModel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;

/**
 * Runs a one-call scenario in the simulator, and in real time through the UDP emulator on loopback.
 *
 * @param simulated the simulator's figures
 * @param real the figures on real sockets
 */
public record SocketCheck(String name, Figures simulated, Figures real) {
  /** The scenarios that can run on sockets. */
  public static final List<String> NAMES =
      List.of("5.1", "5.1-far", "ramp", "fall", "loss-1", "loss-5", "loss-10");

  private static final double UTILISATION_TOLERANCE_PERCENT = 10;
  private static final double QUEUE_TOLERANCE_MILLIS = 15;
  private static final int FRAMES_PER_SECOND = 30;
  private static final int AUDIO_BLOCKS_PER_SECOND = 50;
  private static final ConnectionListener DEAF = new ConnectionListener() {};

  /** What the two runs are compared by. */
  public record Figures(double utilisationPercent, double queueP95Millis) {}

  /** Takes as long as the scenario lasts. */
  public static SocketCheck run(Scenario scenario) throws IOException, InterruptedException {
    Simulation simulation = scenario.run(ConnectionOptions.defaults(), 1);
    Flow flow = simulation.flows().get(0);
    double seconds = scenario.seconds();
    double utilisation = simulation.utilisation(FORWARD, 0, seconds);
    double possibleBytes = (double) flow.traffic().deliveredBytes(0, seconds) / utilisation;
    return new SocketCheck(
        scenario.name(),
        new Figures(100 * utilisation, flow.traffic().queueDelaysMillis(0, seconds).percentile(95)),
        onSockets(scenario, flow.sender().options(), possibleBytes));
  }

  /** A row for each check. */
  public static TextTable table(List<SocketCheck> checks) {
    TextTable table =
        new TextTable(
            "scenario",
            "simulated use, %",
            "real use, %",
            "simulated p95, ms",
            "real p95, ms",
            "result");
    for (SocketCheck check : checks) {
      table.add(
          check.name,
          decimal(check.simulated.utilisationPercent, 1),
          decimal(check.real.utilisationPercent, 1),
          decimal(check.simulated.queueP95Millis, 0),
          decimal(check.real.queueP95Millis, 0),
          check.agrees() ? "agree" : "DIFFER");
    }
    return table;
  }

  /** Whether the runs are within 10 points of utilisation and 15 ms of p95 queue delay. */
  public boolean agrees() {
    return Math.abs(simulated.utilisationPercent - real.utilisationPercent)
            <= UTILISATION_TOLERANCE_PERCENT
        && Math.abs(simulated.queueP95Millis - real.queueP95Millis) <= QUEUE_TOLERANCE_MILLIS;
  }

  private static Figures onSockets(
      Scenario scenario, ConnectionOptions options, double possibleBytes)
      throws IOException, InterruptedException {
    Identity identity = Identity.selfSigned("localhost");
    InetSocketAddress loopback = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    try (Server server = Server.builder(identity).listen(loopback, () -> DEAF);
        UdpEmulator link =
            UdpEmulator.to(server.localAddress(), scenario.forward()).recording().start();
        Client client =
            Client.builder().trust(Trust.pinned(identity.fingerprint())).options(options).build()) {
      Connection connection = client.connect(link.localAddress(), DEAF);
      double fromSecond = link.nowSeconds();
      double toSecond = fromSecond + scenario.seconds();
      call(connection, options, scenario.seconds());
      long paddingBytes = connection.count(Counter.PADDING_BYTES);
      return link.measure(
          traffic ->
              new Figures(
                  100
                      * (double) (traffic.deliveredBytes(fromSecond, toSecond) - paddingBytes)
                      / possibleBytes,
                  traffic.queueDelaysMillis(fromSecond, toSecond).percentile(95)));
    }
  }

  private static void call(Connection connection, ConnectionOptions options, double seconds)
      throws InterruptedException {
    EncoderModel encoder =
        new EncoderModel(FRAMES_PER_SECOND, EncoderModel.USUAL_VARIATION, new SplittableRandom(1));
    Delivery audio = Delivery.within(Cast.NO_HURRY).withPriority(Cast.AUDIO_PRIORITY);
    Delivery video = audio.withPriority(Cast.VIDEO_PRIORITY);
    int audioBytes = (int) (Cast.AUDIO_BITS_PER_SECOND / 8 / AUDIO_BLOCKS_PER_SECOND);
    byte[] payload = new byte[options.maxBlockBytes()];
    long startNanos = System.nanoTime();
    int frames = 0;
    int audioBlocks = 0;
    while (frames < seconds * FRAMES_PER_SECOND) {
      double frameSecond = (double) frames / FRAMES_PER_SECOND;
      double audioSecond = (double) audioBlocks / AUDIO_BLOCKS_PER_SECOND;
      long dueNanos = startNanos + 1000 * Micros.ofSeconds(Math.min(frameSecond, audioSecond));
      TimeUnit.NANOSECONDS.sleep(dueNanos - System.nanoTime());
      if (audioSecond <= frameSecond) {
        audioBlocks++;
        connection.send(ByteBuffer.wrap(payload, 0, audioBytes), audio);
      } else {
        frames++;
        long rate = connection.estimate().targetBitsPerSecond() - Cast.AUDIO_BITS_PER_SECOND;
        int sizeBytes = Math.min(payload.length, encoder.nextFrameBytes(rate));
        connection.send(ByteBuffer.wrap(payload, 0, sizeBytes), video);
      }
    }
  }
}
