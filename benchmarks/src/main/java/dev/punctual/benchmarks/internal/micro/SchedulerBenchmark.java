package dev.punctual.benchmarks.internal.micro;

import static java.util.Objects.requireNonNull;

import dev.punctual.dtp.PendingBlock;
import dev.punctual.dtp.SchedulingPolicies;
import dev.punctual.dtp.SchedulingPolicy;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * The default policy's work for one packet, with a steady number of blocks waiting. A block that is
 * finished or overdue is replaced, so adding and removing are counted too.
 */
@State(Scope.Thread)
public class SchedulerBenchmark {
  private static final int MEAN_BLOCK_PACKETS = 4;

  @Param({"10", "100", "1000", "10000"})
  public int blocks;

  private final SchedulingPolicy policy = SchedulingPolicies.mostValueOnTime();
  private final SteadyPath path = new SteadyPath();
  private final SplittableRandom random = new SplittableRandom(1);
  private Block[] waiting = {};
  private long nextId;
  private long nowMicros;
  private int nextToCheck;

  @Setup
  public void fill() {
    waiting = new Block[blocks];
    for (int slot = 0; slot < blocks; slot++) {
      waiting[slot] = new Block();
      add(waiting[slot]);
    }
  }

  @Benchmark
  public long choosePacket() {
    nowMicros += SteadyPath.PACKET_MICROS;
    Block chosen = (Block) requireNonNull(policy.next(path, nowMicros));
    chosen.sentBytes = Math.min(chosen.sizeBytes, chosen.sentBytes + SteadyPath.PACKET_ROOM_BYTES);
    if (chosen.remainingBytes() == 0) {
      replace(chosen);
    }
    nextToCheck = (nextToCheck + 1) % blocks;
    if (waiting[nextToCheck].dueMicros < nowMicros) {
      replace(waiting[nextToCheck]);
    }
    return chosen.id;
  }

  private void replace(Block block) {
    policy.remove(block);
    add(block);
  }

  /** Deadlines are about the time that the whole queue takes, so some blocks cannot make it. */
  private void add(Block block) {
    long queueMicros = (long) blocks * MEAN_BLOCK_PACKETS * SteadyPath.PACKET_MICROS;
    block.id = nextId++;
    block.priority = random.nextInt(3);
    block.sizeBytes = 1 + random.nextInt(2 * MEAN_BLOCK_PACKETS * SteadyPath.PACKET_ROOM_BYTES);
    block.sentBytes = 0;
    block.startMicros = nowMicros;
    block.dueMicros = nowMicros + 2 * SteadyPath.ONE_WAY_MICROS + random.nextLong(2 * queueMicros);
    policy.add(block);
  }

  private static final class Block implements PendingBlock {
    long id;
    int priority;
    int sizeBytes;
    int sentBytes;
    long startMicros;
    long dueMicros;

    @Override
    public long id() {
      return id;
    }

    @Override
    public int priority() {
      return priority;
    }

    @Override
    public long startMicros() {
      return startMicros;
    }

    @Override
    public long dueMicros() {
      return dueMicros;
    }

    @Override
    public int sizeBytes() {
      return sizeBytes;
    }

    @Override
    public int sentBytes() {
      return sentBytes;
    }

    @Override
    public int remainingBytes() {
      return sizeBytes - sentBytes;
    }
  }
}
