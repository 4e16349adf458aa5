package dev.punctual.lab.internal.sweep;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Judges many draws. The result does not depend on the number of threads.
 *
 * <pre>{@code
 * Tally tally = new Sweep(seed, Recordings.synthetic(), Run::measure).judge(200, 2, done -> {});
 * }</pre>
 *
 * @param runner {@link Run#measure}, or a cache in front of it; several threads call it
 */
public record Sweep(long seed, Recordings recordings, BiFunction<Draw, Lineup, Measures> runner) {
  public Draw draw(int index) {
    return Draw.of(seed, index, recordings);
  }

  /** Judges the first draws. */
  public Tally judge(int draws, int threads, Consumer<Judgement> progress)
      throws InterruptedException {
    return judge(IntStream.range(0, draws).boxed().toList(), threads, progress);
  }

  /** Judges some draws, and shows each to {@code progress} in order, on this thread. */
  public Tally judge(List<Integer> indices, int threads, Consumer<Judgement> progress)
      throws InterruptedException {
    ExecutorService pool = Executors.newFixedThreadPool(threads, Sweep::daemon);
    try {
      List<Future<Judgement>> pending =
          indices.stream().map(i -> pool.submit(() -> Judge.judge(draw(i), runner))).toList();
      List<Judgement> judgements = new ArrayList<>();
      SortedMap<Integer, String> crashes = new TreeMap<>();
      for (int i = 0; i < pending.size(); i++) {
        try {
          Judgement judgement = pending.get(i).get();
          judgements.add(judgement);
          progress.accept(judgement);
        } catch (ExecutionException crash) {
          if (crash.getCause() instanceof OutOfMemoryError exhausted) {
            throw exhausted;
          }
          crashes.put(indices.get(i), String.valueOf(crash.getCause()));
        }
      }
      return new Tally(judgements, crashes);
    } finally {
      pool.shutdownNow();
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "punctual-sweep");
    thread.setDaemon(true);
    return thread;
  }
}
