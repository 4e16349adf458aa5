package dev.punctual.lab.internal.scenario;

import static dev.punctual.lab.internal.scenario.Cast.NO_HURRY;
import static dev.punctual.lab.internal.scenario.Measures.timeToReach;
import static dev.punctual.lab.internal.scenario.Rfc8867.link;
import static java.time.Duration.ofMillis;

import dev.punctual.cli.internal.TextTable;
import dev.punctual.lab.internal.link.Schedule;
import dev.punctual.lab.internal.trace.NetworkTraces;
import dev.punctual.lab.internal.trace.TraceException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The named congestion-control scenarios. */
public final class Scenarios {
  private static final long FAST_BITS_PER_SECOND = 50_000_000;
  private static final Duration CALL_DEADLINE = ofMillis(200);

  private Scenarios() {}

  /** Every scenario that needs no file. */
  public static List<Scenario> builtIn() {
    List<Scenario> all = new ArrayList<>(Rfc8867.scenarios());
    all.addAll(
        List.of(ramp(), fall(), randomLoss(1), randomLoss(5), randomLoss(10), overload(4_000_000)));
    return all;
  }

  /** The built-in scenario of a name. */
  public static Scenario named(String name) {
    return builtIn().stream()
        .filter(scenario -> scenario.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("no scenario is named " + name));
  }

  /** A scenario for each cellular recording in a folder. */
  public static List<Scenario> cellular(Path folder) throws IOException {
    List<Scenario> all = new ArrayList<>();
    for (Path file : NetworkTraces.filesIn(folder)) {
      all.add(cellular(String.valueOf(file.getFileName()), file));
    }
    return all;
  }

  private static Scenario cellular(String name, Path file) throws TraceException {
    return Scenario.of(
        name,
        "One call of up to 50 Mbit/s with a 200 ms deadline, on a recorded cellular link.",
        120,
        NetworkTraces.read(file),
        cast -> cast.add(cast.usersCall(FAST_BITS_PER_SECOND, CALL_DEADLINE), 0),
        Measures.onTimeRate().timesClassic(1.3),
        Measures.onTimeShare("frames", Cast.VIDEO_PRIORITY).timesClassic(1));
  }

  private static Scenario ramp() {
    return Scenario.of(
        "ramp",
        "From 300 kbit/s on 20 Mbit/s, 20 ms each way.",
        10,
        link(Schedule.of(20e6)).delay(ofMillis(20)),
        cast -> addFastCall(cast, 300_000),
        timeToReach("85% after", 0, 0, 0.85 * 20e6).atMost(2));
  }

  private static Scenario fall() {
    return Scenario.of(
        "fall",
        "20 Mbit/s, 4 Mbit/s from 10 s and 20 Mbit/s from 20 s, 20 ms each way.",
        30,
        link(Schedule.of(20e6).from(10, 4e6).from(20, 20e6)).delay(ofMillis(20)),
        cast -> addFastCall(cast, 300_000),
        Measures.timeToDrain(10, 50).atMost(1),
        timeToReach("85% again after", 0, 20, 0.85 * 20e6).atMost(2));
  }

  private static Scenario randomLoss(int percent) {
    return Scenario.of(
        "loss-" + percent,
        "10 Mbit/s with " + percent + "% random loss.",
        30,
        link(Schedule.of(10e6)).loss(percent / 100.0),
        cast -> cast.add(cast.usersCall(FAST_BITS_PER_SECOND, NO_HURRY), 0),
        Measures.utilisation().atLeast(80),
        Measures.usefulShare(10e6),
        Measures.repairCost());
  }

  /** Audio beside video that ignores the target and offers twice the capacity. */
  public static Scenario overload(long bitsPerSecond) {
    return Scenario.of(
        "overload",
        "Audio beside video that ignores the target and offers twice the link's "
            + TextTable.decimal(bitsPerSecond / 1e6, 0)
            + " Mbit/s.",
        30,
        link(Schedule.of((double) bitsPerSecond)),
        cast ->
            cast.add(
                cast.withAudio(
                    Cast.video(CALL_DEADLINE).range(2 * bitsPerSecond, 2 * bitsPerSecond),
                    CALL_DEADLINE),
                0),
        Measures.onTimeShare("audio", Cast.AUDIO_PRIORITY).atLeast(99.5),
        Measures.usefulShare((double) bitsPerSecond).atLeast(85));
  }

  private static void addFastCall(Cast cast, long minVideoRate) {
    cast.add(cast.call(Cast.video(NO_HURRY), minVideoRate, FAST_BITS_PER_SECOND, NO_HURRY), 0);
  }
}
