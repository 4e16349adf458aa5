package dev.punctual.benchmarks.internal;

import static dev.punctual.cli.internal.TextTable.decimal;
import static dev.punctual.cli.internal.TextTable.percent;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.punctual.benchmarks.internal.measure.ChildJvm;
import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.benchmarks.internal.relay.Callers;
import dev.punctual.benchmarks.internal.relay.Frames;
import dev.punctual.benchmarks.internal.relay.RelayProcess;
import dev.punctual.cli.internal.TextTable;
import dev.punctual.relay.internal.RelaySettings;
import dev.punctual.rooms.RoomException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "relay",
    description = "Calls in rooms of four, and one sender with viewers, on a relay in its own JVM.")
final class RelayCommand implements Callable<Integer> {
  private static final List<Integer> USUAL_CALLERS = List.of(160, 80, 40, 320);
  private static final List<Integer> USUAL_VIEWERS = List.of(500, 250, 125);

  /** How long a later row has to reach its rates, on code that the first has had compiled. */
  private static final double SETTLING_SECONDS = 8;

  /** The part of that time, or of the warm-up, over which the senders start. */
  private static final double STARTING_PART = 0.6;

  private static final long STRAGGLERS_MILLIS = 1_000;

  @Option(
      names = "--callers",
      split = ",",
      paramLabel = "N",
      converter = Positive.Count.class,
      description = "A row for each number of callers (default: 160,80,40,320).")
  List<Integer> callerCounts = List.of();

  @Option(
      names = "--viewers",
      split = ",",
      paramLabel = "N",
      converter = Positive.Count.class,
      description = "A row for each number of viewers, up to 599 (default: 500,250,125).")
  List<Integer> viewerCounts = List.of();

  @Option(
      names = "--relay-option",
      paramLabel = "OPTION",
      description = "An option for the relay's JVM. Any replaces those of relay/jvm.options.")
  List<String> relayOptions = List.of();

  @Mixin Timing timing = new Timing(10, 25);

  private final TextTable table =
      new TextTable(
          "load",
          "tracks",
          "audio on time",
          "video on time",
          "p50 ms",
          "p99 ms",
          "relay CPU",
          "callers' CPU",
          "relay heap MB",
          "a newcomer");

  private interface Joining {
    void fill(Callers callers) throws RoomException;
  }

  private boolean warm;

  @Override
  public Integer call() throws Exception {
    boolean all = callerCounts.isEmpty() && viewerCounts.isEmpty();
    if (callerCounts.stream().anyMatch(count -> count % Callers.ROOM_SIZE != 0)) {
      throw new IllegalArgumentException("--callers takes multiples of " + Callers.ROOM_SIZE);
    }
    if (viewerCounts.stream().anyMatch(count -> count >= RelaySettings.DEFAULT_MAX_PARTICIPANTS)) {
      throw new IllegalArgumentException("--viewers is more than a room holds beside the sender");
    }
    List<String> jvmOptions = new ArrayList<>(List.of("-Xms192m", "-Xmx1g"));
    jvmOptions.addAll(relayOptions.isEmpty() ? ownTuning() : relayOptions);
    try (ChildJvm relay = new ChildJvm(RelayProcess.class, jvmOptions)) {
      for (int count : all ? USUAL_CALLERS : callerCounts) {
        int tracks = 2 * (Callers.ROOM_SIZE - 1) * count;
        measure(relay, count + " callers", tracks, callers -> callers.joinRooms(count));
      }
      for (int count : all ? USUAL_VIEWERS : viewerCounts) {
        measure(relay, count + " viewers", 2 * count, callers -> callers.joinBroadcast(count));
      }
    }
    System.out.println(
        "On time is within "
            + Frames.ON_TIME_MILLIS
            + " ms; delays are audio's / video's; CPU as a share of one core; "
            + Jvm.describe());
    System.out.print(table);
    return 0;
  }

  /** The options that {@code benchmarks/run} gave this JVM. */
  private static List<String> ownTuning() {
    return ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.startsWith("-XX:"))
        .toList();
  }

  private void measure(ChildJvm relay, String name, int tracks, Joining joining) throws Exception {
    System.err.println("Measuring " + name);
    try (Callers callers = new Callers(relay)) {
      joining.fill(callers);
      double seconds = warm ? SETTLING_SECONDS : timing.warmUpSeconds;
      long readyNanos = System.nanoTime() + (long) (1e9 * seconds);
      callers.startSending(STARTING_PART * seconds);
      NANOSECONDS.sleep(readyNanos - System.nanoTime());
      warm = true;
      long relayNanos = relay.cpuNanos();
      long ownNanos = Jvm.cpuNanos();
      callers.count(timing.seconds);
      relayNanos = relay.cpuNanos() - relayNanos;
      ownNanos = Jvm.cpuNanos() - ownNanos;
      Thread.sleep(STRAGGLERS_MILLIS);
      boolean letIn = callers.letsNewcomerIn();
      table.add(
          name,
          Integer.toString(tracks),
          decimal(100 * callers.audio.onTimeFraction(), 2) + "%",
          decimal(100 * callers.video.onTimeFraction(), 2) + "%",
          callers.audio.delayMillis(50) + " / " + callers.video.delayMillis(50),
          callers.audio.delayMillis(99) + " / " + callers.video.delayMillis(99),
          percent(relayNanos / (timing.seconds * 1e9)),
          percent(ownNanos / (timing.seconds * 1e9)),
          decimal(relay.figure(RelayProcess.LIVE_HEAP_BYTES) / 1e6, 0),
          letIn ? "let in" : "refused");
    }
  }
}
