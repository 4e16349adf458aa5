package dev.punctual.dtp;

import static dev.punctual.dtp.PendingBlock.NEVER_MICROS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** The path carries a byte a microsecond, and takes 10 ms each way. */
class SchedulingPoliciesTest {
  private final FixedPath path = new FixedPath();
  private long nextId;
  private long reads;

  @Test
  void eachBaselineFollowsItsOwnOrder() {
    Block oldest = new Block(2, 1_000, 900_000);
    Block important = new Block(0, 1_000, 800_000);
    Block urgent = new Block(3, 1_000, 100_000);
    Block blended = new Block(1, 1_000, 150_000);
    Block[] all = {oldest, important, urgent, blended};

    assertThat(first(SchedulingPolicies.firstInFirstOut(), all)).isSameAs(oldest);
    assertThat(first(SchedulingPolicies.strictPriority(), all)).isSameAs(important);
    assertThat(first(SchedulingPolicies.earliestDeadline(), all)).isSameAs(urgent);
    assertThat(first(SchedulingPolicies.priorityUrgencyBlend(), all)).isSameAs(blended);
  }

  @Test
  void anUrgentUnimportantBlockGoesFirstWhenNoImportantOneSuffers() {
    Block urgent = new Block(2, 20_000, 40_000);

    assertThat(first(new Block(0, 20_000, 300_000), urgent)).isSameAs(urgent);
  }

  @Test
  void anUrgentUnimportantBlockWaitsWhenAnImportantOneWouldSuffer() {
    Block important = new Block(0, 20_000, 45_000);

    assertThat(first(important, new Block(2, 20_000, 40_000))).isSameAs(important);
  }

  @Test
  void priorityZeroIsNotTradedForAnyNumberOfSmallBlocks() {
    List<Block> blocks = new ArrayList<>(List.of(new Block(0, 80_000, 95_000)));
    for (int i = 0; i < 200; i++) {
      blocks.add(new Block(1, 500, 90_000));
    }

    assertThat(drain(blocks)).contains(blocks.get(0));
  }

  @Test
  void aSmallBlockDoesNotPassOneThatItDependsOn() {
    Block large = new Block(4, 20_000, 40_000);
    Block small = new Block(4, 2_000, 60_000);
    assertThat(first(large, small)).isSameAs(small);

    large.dependents = 10;
    small.dependents = 10;
    assertThat(first(large, small)).isSameAs(large);
  }

  @Test
  void aBlockThatCannotFinishIsPassedOver() {
    Block feasible = new Block(2, 20_000, 200_000);

    assertThat(first(new Block(0, 150_000, 100_000), feasible)).isSameAs(feasible);
  }

  @Test
  void aBlockThatIsNearlyDoneIsFinishedFirst() {
    Block nearlyDone = new Block(2, 50_000, 52_000);
    nearlyDone.remainingBytes = 3_000;

    assertThat(first(new Block(1, 40_000, 51_000), nearlyDone)).isSameAs(nearlyDone);
  }

  @Test
  void hopelessBlocksDoNotHideAFeasibleOne() {
    List<Block> blocks = new ArrayList<>();
    for (int i = 0; i < 500; i++) {
      blocks.add(new Block(0, 30_000, 20_000));
    }
    Block feasible = new Block(5, 30_000, 500_000);
    blocks.add(feasible);

    assertThat(first(blocks.toArray(Block[]::new))).isSameAs(feasible);
  }

  @Test
  void framesThatAllFitGoInOrder() {
    List<Block> frames =
        List.of(
            new Block(1, 30_000, 200_000),
            new Block(1, 2_000, 233_000),
            new Block(1, 9_000, 266_000));

    assertThat(drain(frames)).isEqualTo(frames);
  }

  @Test
  void aReliableBlockGoesBeforeLessImportantOnesAndIsNotStarvedByEquals() {
    Block input = new Block(0, 20, NEVER_MICROS);
    assertThat(first(new Block(1, 1_000, 50_000), input)).isSameAs(input);

    SchedulingPolicy policy = SchedulingPolicies.mostValueOnTime();
    Block file = new Block(1, 1_000_000, NEVER_MICROS);
    policy.add(file);
    policy.add(new Block(1, 100_000, 500_000));
    int turns = 0;
    for (int packet = 0; packet < 80; packet++) {
      turns += policy.next(path, 0) == file ? 1 : 0;
    }
    assertThat(turns).isEqualTo(10);
  }

  @Test
  void aDecisionAmongTenThousandBlocksLooksAtFewMoreThanAmongAHundred() {
    assertThat(readsPerDecision(10_000)).isLessThan(2 * readsPerDecision(100));
  }

  private double readsPerDecision(int waiting) {
    SplittableRandom random = new SplittableRandom(1);
    SchedulingPolicy policy = SchedulingPolicies.mostValueOnTime();
    int decisions = 2_000;
    for (int step = -waiting; step < decisions; step++) {
      policy.add(
          new Block(
              random.nextInt(4),
              random.nextInt(100, 5_000),
              random.nextLong(1_000_000, 9_000_000)));
      if (step >= 0) {
        policy.remove(policy.next(path, 0));
      }
      if (step == 0) {
        reads = 0;
      }
    }
    return (double) reads / decisions;
  }

  private PendingBlock first(Block... blocks) {
    return first(SchedulingPolicies.mostValueOnTime(), blocks);
  }

  private PendingBlock first(SchedulingPolicy policy, Block... blocks) {
    for (Block block : blocks) {
      policy.add(block);
    }
    return policy.next(path, 0);
  }

  /** Sends the blocks a kilobyte at a time, and lists those that arrive on time. */
  private List<Block> drain(List<Block> blocks) {
    SchedulingPolicy policy = SchedulingPolicies.mostValueOnTime();
    blocks.forEach(policy::add);
    List<Block> onTime = new ArrayList<>();
    long nowMicros = 0;
    for (Block block = (Block) policy.next(path, 0);
        block != null;
        block = (Block) policy.next(path, nowMicros)) {
      int sentBytes = Math.min(1_000, block.remainingBytes);
      block.remainingBytes -= sentBytes;
      nowMicros += sentBytes;
      if (block.remainingBytes == 0) {
        policy.remove(block);
        if (nowMicros + path.oneWayMicros <= block.dueMicros) {
          onTime.add(block);
        }
      }
    }
    return onTime;
  }

  private final class Block implements PendingBlock {
    final long id = nextId++;
    final int priority;
    final int sizeBytes;
    final long dueMicros;
    int remainingBytes;
    int dependents;

    Block(int priority, int sizeBytes, long dueMicros) {
      this.priority = priority;
      this.sizeBytes = sizeBytes;
      this.dueMicros = dueMicros;
      remainingBytes = sizeBytes;
    }

    @Override
    public long id() {
      return id;
    }

    @Override
    public int priority() {
      return priority;
    }

    @Override
    public int dependents() {
      return dependents;
    }

    @Override
    public long startMicros() {
      return 0;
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
      return sizeBytes - remainingBytes;
    }

    @Override
    public int remainingBytes() {
      reads++;
      return remainingBytes;
    }
  }
}
