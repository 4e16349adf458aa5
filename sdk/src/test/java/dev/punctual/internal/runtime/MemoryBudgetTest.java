package dev.punctual.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.ServerCounter;
import dev.punctual.internal.runtime.MemoryBudget.Account;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Four connections share 16,000 bytes, so the share of each is 1,000. */
class MemoryBudgetTest {
  private final ServerCounts counts = new ServerCounts();
  private final MemoryBudget budget = new MemoryBudget(16_000, counts);
  private final List<String> shed = new ArrayList<>();
  private final Account call = open("call");
  private final Account first = open("first");
  private final Account second = open("second");
  private final Account third = open("third");

  @Test
  void creditShrinksFromHalfAndTheLargestHolderGoesPastTheWhole() {
    first.onTurn(5_000);
    assertThat(call.isShort()).isFalse();
    second.setRetainedBytes(3_000);
    second.addSendingBytes(3_000);
    third.onTurn(5_000);
    assertThat(call.isShort()).isTrue();
    assertThat(shed).isEmpty();

    third.onTurn(5_500);
    third.onTurn(5_600);

    assertThat(shed).containsExactly("second");
    assertThat(first.admitsPacket()).isFalse();
    assertThat(call.admitsPacket()).isTrue();
    second.close();
    assertThat(first.admitsPacket()).isTrue();
    assertThat(counts.get(ServerCounter.CLOSED_FOR_MEMORY)).isEqualTo(1);
  }

  @Test
  void aSlowListenerHoldsUpOnlyItsOwnPeer() {
    first.addWaitingBytes(8_000);
    assertThat(first.admitsPacket()).isTrue();

    call.addWaitingBytes(1_000);

    assertThat(first.admitsPacket()).isFalse();
    assertThat(call.admitsPacket()).isTrue();
    first.addWaitingBytes(-2_000);
    assertThat(first.admitsPacket()).isTrue();
  }

  @Test
  void aClosedConnectionCountsUntilItsListenerIsDoneButCostsNoSmallHolder() {
    first.addWaitingBytes(17_000);
    first.setRetainedBytes(500);
    first.close();
    for (int turn = 0; turn < 10; turn++) {
      call.onTurn(1_000);
    }

    assertThat(shed).isEmpty();
    assertThat(budget.admitsConnection()).isFalse();
    second.addWaitingBytes(5_000);
    assertThat(third.admitsBlock(1_000, true)).isTrue();
    second.addWaitingBytes(-5_000);
    first.settle();
    first.addWaitingBytes(-17_000);
    assertThat(budget.admitsConnection()).isTrue();
    assertThat(counts.get(ServerCounter.MEMORY_USED_BYTES)).isEqualTo(1_000);
  }

  @Test
  void reliableBlocksThatPileUpLeaveRoomForTheOthers() {
    first.addSendingBytes(8_000);

    assertThat(first.admitsBlock(100, true)).isFalse();
    assertThat(first.admitsBlock(100, false)).isTrue();
    assertThat(call.admitsBlock(5_000, true)).isTrue();
  }

  @Test
  void aBlockPastTheBudgetDisplacesAFarLargerHolderAndNoEqual() {
    first.onTurn(5_000);
    second.onTurn(5_000);
    for (int turn = 0; turn < 4; turn++) {
      third.onTurn(5_900);
    }

    assertThat(call.admitsBlock(3_000, false)).isFalse();
    assertThat(call.admitsBlock(2_000, false)).isTrue();
    call.addSendingBytes(2_000);
    call.onTurn(0);
    assertThat(shed).containsExactly("third");
  }

  private Account open(String name) {
    Account account = budget.newAccount(() -> shed.add(name));
    account.open();
    return account;
  }
}
