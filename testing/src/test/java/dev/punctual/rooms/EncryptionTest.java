package dev.punctual.rooms;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.ReceivedBlock;
import dev.punctual.rooms.internal.sframe.RoomKey;
import org.junit.jupiter.api.Test;

class EncryptionTest extends RoomFixture {
  private static RoomKey key(String text) {
    return new RoomKey(text.repeat(16).getBytes(UTF_8));
  }

  @Test
  void onlyThoseWithTheKeyGetFramesAndMessages() {
    ModelCaller ada = join(settings("ada", "", key("a")));
    ada.speak();
    ModelCamera large = ada.film();
    ada.addLayer(large, 1, 200_000, 30);
    ModelCaller bob = join(settings("bob", "", key("a")));
    ModelCaller wrong = join(settings("wrong", "", key("b")));
    ModelCaller keyless = join(settings("keyless", "", null));
    keyless.speak();
    PlainCaller plain = joinPlain("plain", GOOD);
    network.runUntil(2);
    bob.tracks.get("ada/camera").setShownSize(640, 360);
    for (Reliability reliability : Reliability.values()) {
      ada.room.send("secret".getBytes(UTF_8), reliability);
      keyless.room.send("in the clear".getBytes(UTF_8), reliability);
    }
    network.runUntil(4);

    assertThat(bob.sink("ada/camera").marks(1, 4)).hasSizeGreaterThan(85).contains(0, 1);
    assertThat(bob.sink("ada/microphone").between(1, 4)).hasSizeGreaterThan(147);
    assertThat(bob.messages).containsExactly("ada: secret", "ada: secret");
    assertThat(bob.sink("keyless/microphone").frames).isEmpty();
    for (ModelCaller outsider : new ModelCaller[] {wrong, keyless}) {
      assertThat(outsider.sink("ada/camera").frames).isEmpty();
      assertThat(outsider.sink("ada/microphone").frames).isEmpty();
      assertThat(outsider.messages).isEmpty();
      assertThat(outsider.events).containsOnlyOnce("ada is unreadable");
    }
    assertThat(plain.tracks).containsOnlyKeys("/joined", "keyless/microphone");
  }

  @Test
  void theRelayNeverHoldsThePlainText() {
    assertThat(whatTheRelayGets(null)).contains("a frame's words", "a message's words");
    assertThat(whatTheRelayGets(key("a"))).contains("microphone").doesNotContain("words");
  }

  private String whatTheRelayGets(RoomKey key) {
    StringBuilder blocks = new StringBuilder();
    relay.interceptor =
        server ->
            new ConnectionListener() {
              @Override
              public void onOpen(Connection connection) {
                server.onOpen(connection);
              }

              @Override
              public void onBlock(Connection connection, ReceivedBlock block) {
                blocks.append(new String(block.data(), ISO_8859_1));
                server.onBlock(connection, block);
              }
            };
    Room room = join(settings("ada", "", key)).room;
    LocalTrack microphone = room.publish(ModelCaller.MICROPHONE);
    network.advanceMillis(500);
    microphone.send("a frame's words".getBytes(UTF_8), 0);
    room.send("a message's words".getBytes(UTF_8), Reliability.RELIABLE);
    network.advanceMillis(500);
    return blocks.toString();
  }
}
