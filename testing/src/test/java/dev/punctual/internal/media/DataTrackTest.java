package dev.punctual.internal.media;

import static dev.punctual.internal.media.SessionPair.DATA;
import static dev.punctual.media.FrameType.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.CloseReason;
import dev.punctual.DroppedBlock;
import dev.punctual.internal.media.SessionPair.Heard;
import dev.punctual.internal.media.SessionPair.Source;
import dev.punctual.media.Playout;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackSpec;
import dev.punctual.testing.internal.ScriptedConnection.Block;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DataTrackTest {
  private final SessionPair pair = new SessionPair(Playout.adaptive());
  private final Heard heard = pair.heard(DATA);

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void messagesComeInOrderAndTheEndLastHoweverBlocksAreShuffled(int seed) {
    Source data = pair.open().announce(DATA);
    LongStream.range(0, 200).forEach(time -> data.send(time, KEY));
    data.track.close();
    List<Block> blocks = new ArrayList<>(pair.out.pending);
    Collections.shuffle(blocks, new Random(seed));

    blocks.forEach(Block::deliver);

    assertThat(heard.times()).isEqualTo(LongStream.range(0, 200).boxed().toList());
    assertThat(heard.ended).isTrue();
    assertThat(blocks).allMatch(block -> block.delivery().deadline().isEmpty());
    assertThat(data.track.stats().framesOnTime()).isEqualTo(200);
  }

  @Test
  void oneTrackDoesNotWaitForAnother() {
    TrackSpec chat = TrackSpec.data("chat");
    Source slow = pair.open().publish(chat);
    Source quick = pair.publish(DATA);
    slow.send(1, KEY);
    quick.send(2, KEY).deliver();

    assertThat(heard.times()).containsExactly(2L);
  }

  @Test
  void messagesWaitForTheConnectionAndOutlastItsRefusals() {
    Source data = pair.announce(DATA);
    assertThat(data.track.send(new byte[] {7}, 0)).isTrue();
    pair.open().out.refusing = true;
    assertThat(data.track.send(new byte[0], 0)).isTrue();
    pair.timer.advanceMillis(100);
    pair.out.refusing = false;
    pair.timer.advanceMillis(10);
    pair.settle();

    assertThat(heard.frames).map(ReceivedFrame::data).containsExactly(new byte[] {7}, new byte[0]);
  }

  @ParameterizedTest
  @CsvSource({"1, 4096", "1000000, 4"})
  void theWindowRefusesVisiblyUntilItsOldestMessageArrives(int sizeBytes, int fitting) {
    Source data = pair.open().publish(DATA);
    byte[] message = new byte[sizeBytes];
    data.track.send(message, 0);
    Block oldest = pair.out.last;
    for (int i = 1; i < fitting; i++) {
      assertThat(data.track.send(message, 0)).isTrue();
      pair.out.last.deliver();
    }
    assertThat(data.track.send(message, 0)).isFalse();

    oldest.deliver();

    assertThat(data.track.send(message, 0)).isTrue();
    assertThat(pair.settle().heard(DATA).frames).hasSize(fitting + 1);
  }

  @Test
  void aMessageThatThePeerCancelsEndsTheSessionRatherThanStallIt() {
    pair.open().publish(DATA).send(0, KEY).drop(DroppedBlock.Reason.CANCELLED_BY_PEER);
    pair.timer.advanceMillis(0);

    assertThat(pair.senderClosed.kind()).isEqualTo(CloseReason.Kind.PROTOCOL_ERROR);
  }
}
