package dev.punctual.benchmarks.internal.kernel;

import static dev.punctual.benchmarks.internal.kernel.KernelCase.SETTLING_SECONDS;
import static dev.punctual.benchmarks.internal.kernel.KernelCase.STAGGER_SECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.punctual.Client;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.Trust;
import dev.punctual.benchmarks.internal.measure.Arrivals;
import dev.punctual.benchmarks.internal.measure.Metronome;
import dev.punctual.gcc.Profile;
import dev.punctual.lab.WarmUp;
import dev.punctual.lab.internal.source.EncoderModel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * A case on the kernel's network stack. The router forwards, so no sender feels its queue directly.
 *
 * <pre>
 * sender -- cable with the delay -- router -- bottleneck, veth -- receiver
 * </pre>
 */
public final class RealRun {
  private static final String RECEIVER_ADDRESS = "198.51.100.2";

  private final KernelCase setUp;
  private final Arrivals arrivals = new Arrivals(KernelCase.DEADLINE);
  private final List<Connection> calls = new ArrayList<>();
  private volatile boolean counting;

  private RealRun(KernelCase setUp) {
    this.setUp = setUp;
  }

  public static Figures measure(KernelCase setUp, Profile profile, double seconds)
      throws IOException, InterruptedException {
    try (Host sender = new Host();
        Host router = new Host();
        Host receiver = new Host();
        Cable cable = new Cable(sender, router, KernelCase.ONE_WAY_DELAY)) {
      connect(sender, router, receiver, setUp);
      return new RealRun(setUp).run(sender, receiver, setUp.options(profile), seconds);
    }
  }

  /** Sends for a while on loopback, so that no case pays for a cold JVM. */
  public static void warmUp() throws InterruptedException {
    for (Profile profile : Profile.values()) {
      new WarmUp().run(ConnectionOptions.builder().congestionProfile(profile).build());
    }
  }

  private static void connect(Host sender, Host router, Host receiver, KernelCase setUp)
      throws IOException, InterruptedException {
    sender.sh(
        up(Cable.DEVICE, "192.0.2.2"), "ip route add default via 192.0.2.1 congctl " + setUp.tcp);
    router.sh(
        "ip link add name %s type veth peer name in netns %s"
            .formatted(Shaper.DEVICE, receiver.id()),
        up(Cable.DEVICE, "192.0.2.1"),
        up(Shaper.DEVICE, "198.51.100.1"),
        "echo 1 >/proc/sys/net/ipv4/ip_forward",
        setUp.shaper.command());
    receiver.sh(up("in", RECEIVER_ADDRESS), "ip route add default via 198.51.100.1");
  }

  private static String up(String device, String address) {
    return "ip address add %s/24 dev %s; ip link set dev %s up".formatted(address, device, device);
  }

  private Figures run(Host sender, Host receiver, ConnectionOptions options, double seconds)
      throws IOException, InterruptedException {
    Identity identity = Identity.selfSigned();
    InetSocketAddress anyPort = new InetSocketAddress(RECEIVER_ADDRESS, 0);
    Server.Builder listening = Server.builder(identity).options(options);
    Client.Builder calling =
        Client.builder().options(options).trust(Trust.pinned(identity.fingerprint()));
    ExecutorService sources = Executors.newCachedThreadPool();
    try (Server server = receiver.call(() -> listening.listen(anyPort, () -> arrivals));
        Client client = sender.call(calling::build);
        Downloads downloads = receiver.call(() -> new Downloads(anyPort))) {
      for (int i = 0; i < setUp.calls; i++) {
        calls.add(
            sender.call(() -> client.connect(server.localAddress(), new ConnectionListener() {})));
      }
      long startNanos = System.nanoTime();
      for (int i = 0; i < setUp.calls + setUp.downloads; i++) {
        sleepUntil(startNanos, i * STAGGER_SECONDS);
        int index = i;
        if (index < setUp.calls) {
          sources.execute(() -> play(index));
        } else {
          downloads.startFrom(sender);
        }
      }
      return observe(downloads, startNanos, seconds);
    } finally {
      sources.shutdownNow();
    }
  }

  private Figures observe(Downloads downloads, long startNanos, double seconds)
      throws InterruptedException {
    sleepUntil(startNanos, SETTLING_SECONDS);
    Totals start = totals(downloads);
    counting = true;
    sleepUntil(startNanos, SETTLING_SECONDS + seconds);
    counting = false;
    Totals end = totals(downloads);
    arrivals.awaitStragglers();
    return end.since(
        start, seconds, arrivals.punctuality(), arrivals.delaysMillis().percentile(95));
  }

  private Totals totals(Downloads downloads) {
    return Totals.of(
        counter -> calls.stream().mapToLong(call -> call.count(counter)).sum(), downloads.bytes());
  }

  private void play(int index) {
    Connection call = calls.get(index);
    int perSecond =
        setUp.audioAlone ? KernelCase.AUDIO_BLOCKS_PER_SECOND : KernelCase.FRAMES_PER_SECOND;
    EncoderModel encoder =
        new EncoderModel(perSecond, EncoderModel.USUAL_VARIATION, new SplittableRandom(index));
    Metronome pace = new Metronome(perSecond);
    for (pace.await(); !Thread.currentThread().isInterrupted(); pace.await()) {
      int sizeBytes =
          setUp.audioAlone
              ? KernelCase.AUDIO_BITS_PER_SECOND / 8 / perSecond
              : encoder.nextFrameBytes(call.estimate().targetBitsPerSecond());
      ByteBuffer block = ByteBuffer.allocate(Math.max(Arrivals.STAMP_BYTES, sizeBytes));
      call.send(arrivals.stamp(block, counting), KernelCase.DELIVERY);
    }
  }

  private static void sleepUntil(long startNanos, double second) throws InterruptedException {
    NANOSECONDS.sleep(startNanos + (long) (second * 1e9) - System.nanoTime());
  }
}
