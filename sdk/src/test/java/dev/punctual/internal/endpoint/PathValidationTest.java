package dev.punctual.internal.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.testing.Loopback;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class PathValidationTest {
  private static final long PROBE_TIMEOUT_MICROS = 300_000;
  private static final FourTuple OLD = to(1);
  private static final FourTuple NEW = to(2);

  private final PathValidation path = new PathValidation(OLD, new AtomicLong()::incrementAndGet);

  @Test
  void anAnswerToAShortChallengeLiftsTheLimitButCallsForAFullOne() {
    path.startValidation(NEW, 0);
    PathChallenge small = due(0).get(0);
    small.onSentShort();

    assertThat(path.onResponse(small.data, 10)).isFalse();
    assertThat(path.onResponse(small.data, 10)).isFalse();

    assertThat(path.takeAllowance(1200)).isEqualTo(1200);
    assertThat(path.validated()).isEqualTo(OLD);
    assertThat(path.onResponse(due(10).get(0).data, 20)).isTrue();
    assertThat(path.validated()).isEqualTo(NEW);
  }

  @Test
  void bothPathsAreChallengedFourTimesAndThenLeftAlone() {
    path.startValidation(NEW, 0);

    for (int tries = 0; tries < 4; tries++) {
      assertThat(due(path.nextChallengeMicros()))
          .extracting(one -> one.path)
          .containsExactly(NEW, OLD);
    }

    assertThat(due(path.nextChallengeMicros())).isEmpty();
    assertThat(path.nextChallengeMicros()).isEqualTo(Clock.NEVER);
    assertThat(path.candidate()).isNull();
    assertThat(path.validated()).isEqualTo(OLD);
  }

  @Test
  void aStreamOfNewAddressesDoesNotMultiplyTheOldPathsChallenges() {
    List<PathChallenge> sent = new ArrayList<>();

    for (int port = 2; port < 100; port++) {
      path.startValidation(to(port), port);
      sent.addAll(due(port));
    }

    assertThat(sent).filteredOn(one -> one.path.equals(OLD)).hasSize(1);
  }

  private List<PathChallenge> due(long nowMicros) {
    List<PathChallenge> due = new ArrayList<>();
    for (PathChallenge one; (one = path.takeDue(nowMicros, PROBE_TIMEOUT_MICROS)) != null; ) {
      due.add(one);
    }
    return due;
  }

  private static FourTuple to(int port) {
    return new FourTuple(
        Loopback.ANY_PORT, new InetSocketAddress(Loopback.ANY_PORT.getAddress(), port));
  }
}
