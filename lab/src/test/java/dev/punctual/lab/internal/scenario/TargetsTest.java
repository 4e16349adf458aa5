package dev.punctual.lab.internal.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.punctual.ConnectionOptions;
import dev.punctual.gcc.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class TargetsTest {
  private static final Path CELLULAR = Path.of("../../shared/traces/cellular");

  /** Long scenarios get fewer seeds here than in the command, to keep the build short. */
  private static final double SECONDS_PER_SCENARIO = 300;

  private static final int MOST_SEEDS = 5;

  static Stream<String> names() {
    return Scenarios.builtIn().stream().map(Scenario::name);
  }

  @ParameterizedTest
  @MethodSource("names")
  void theDefaultProfileMeetsItsTargets(String name) {
    Scenario scenario = Scenarios.named(name);
    double seeds = Math.min(MOST_SEEDS, SECONDS_PER_SCENARIO / scenario.seconds());
    for (int seed = 1; seed <= Math.max(1, seeds); seed++) {
      double[] figures = scenario.figures(scenario.run(ConnectionOptions.defaults(), seed));
      for (int i = 0; i < figures.length; i++) {
        Measure measure = scenario.measures().get(i);
        assertThat(measure.isMetBy(figures[i], Double.NaN))
            .as("seed %d: %s is %s, wanted %s", seed, measure.name(), figures[i], measure.target())
            .isTrue();
      }
    }
  }

  @Test
  void theDefaultProfileBeatsClassicOnCellularLinks() throws IOException {
    assumeTrue(Files.isDirectory(CELLULAR), "no cellular recordings in " + CELLULAR);
    ConnectionOptions classic =
        ConnectionOptions.builder().congestionProfile(Profile.CLASSIC).build();
    double framesLeadPercent = 0;
    for (Scenario scenario : Scenarios.cellular(CELLULAR)) {
      double[] ours = scenario.figures(scenario.run(ConnectionOptions.defaults(), 1));
      double[] theirs = scenario.figures(scenario.run(classic, 1));
      assertThat(ours[0]).as("rate on %s", scenario.name()).isGreaterThan(1.5 * theirs[0]);
      assertThat(ours[1]).as("frames on %s", scenario.name()).isGreaterThan(theirs[1] - 1);
      framesLeadPercent += ours[1] - theirs[1];
    }
    assertThat(framesLeadPercent).isNotNegative();
  }

  @Test
  void aMissedTargetIsReportedAsMissed() {
    Scenario ramp = Scenarios.named("ramp");
    Scenario impossible =
        Scenario.of("<x>", "", 1, ramp.forward(), ramp.cast(), Measures.utilisation().atLeast(150));
    ScenarioResult result = new ScenarioResult(impossible, 1);
    assertThat(result.isMet()).isFalse();
    assertThat(ScenarioReport.html(List.of(result)))
        .contains("MISSED", "<svg")
        .doesNotContain("<x>");
  }
}
