package dev.punctual.lab.internal.deadline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.lab.internal.deadline.RepairGrid.Cell;
import dev.punctual.lab.internal.deadline.RepairGrid.Frames;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RepairGridTest {
  /** Four of a run's 900 frames: two deadlines lose different packets, so they differ by chance. */
  private static final double CHANCE = 0.005;

  @ParameterizedTest
  @EnumSource(Frames.class)
  void framesAreOnTimeAtEveryDeadlineAndALongerOneIsNoWorse(Frames frames) {
    for (double loss : RepairGrid.LOSSES) {
      double best = 0;
      double repairShare = Double.NaN;
      for (int deadlineMillis : RepairGrid.DEADLINES_MILLIS) {
        Cell cell = new Cell(frames, loss, deadlineMillis, true);
        DeadlineCases.VideoResult result = cell.run(1);

        assertThat(result.onTimeShare())
            .as("%s", cell)
            .isGreaterThanOrEqualTo(Math.max(0.99, best - CHANCE));
        best = Math.max(best, result.onTimeShare());
        repairShare = result.repairShare();
      }
      assertThat(repairShare).as("at the longest deadline, with %s lost", loss).isLessThan(0.02);
    }
  }
}
