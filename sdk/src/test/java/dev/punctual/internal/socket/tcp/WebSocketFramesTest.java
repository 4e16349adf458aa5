package dev.punctual.internal.socket.tcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.testing.Loopback;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WebSocketFramesTest {
  private static final HexFormat HEX = HexFormat.of();

  @Test
  void masksAsTheRfcsExampleDoes() {
    ByteBuffer out = ByteBuffer.allocate(11);

    WebSocketFrames.write(out, WebSocketFrames.PONG, bytes("48656c6c6f"), true, 0x37fa213d);

    assertThat(out.flip()).isEqualTo(bytes("8a85 37fa213d 7f9f4d5158"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 1000, 100_000})
  void readsWhatItWroteInPiecesOfAnySize(int pieceBytes) throws IOException {
    for (boolean masked : new boolean[] {true, false}) {
      ByteBuffer stream = ByteBuffer.allocate(20_000);
      List<String> expected = new ArrayList<>();
      for (int size : new int[] {125, 0, 126, 9000, 1, 1400}) {
        byte[] payload = Loopback.payload(size);
        WebSocketFrames.write(
            stream, WebSocketFrames.BINARY, ByteBuffer.wrap(payload), masked, -size);
        expected.add("2:" + HEX.formatHex(payload));
      }

      assertThat(read(stream.flip(), masked, pieceBytes)).isEqualTo(expected);
    }
  }

  @Test
  void joinsFragmentsAroundAControlFrame() throws IOException {
    assertThat(read(bytes("0202 0102  8901 ff  0000  8001 03  8201 04"), false, 1))
        .containsExactly("9:ff", "2:010203", "2:04");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "8100", // Text.
        "8000", // A continuation of nothing.
        "0200 8200", // A message inside a message.
        "c200", // Compressed.
        "8280", // Masked, from a server.
        "827f", // A 64-bit length.
        "827e 2329", // 9,001 bytes.
        "0201 00 807e 2328", // The same in fragments.
        "0900", // A ping in fragments.
        "897e", // A long ping.
        "8b00"
      })
  void refusesAFrameByItsHeader(String frames) {
    assertThatThrownBy(() -> read(bytes(frames), false, 100)).isInstanceOf(ProtocolException.class);
  }

  private static List<String> read(ByteBuffer stream, boolean masked, int pieceBytes)
      throws IOException {
    WebSocketFrames frames = new WebSocketFrames(masked);
    List<String> messages = new ArrayList<>();
    for (int end = stream.limit(); stream.position() < end; ) {
      frames.read(
          stream.limit(Math.min(end, stream.position() + pieceBytes)),
          (opcode, payload) -> {
            byte[] copy = new byte[payload.remaining()];
            payload.get(copy);
            messages.add(opcode + ":" + HEX.formatHex(copy));
          });
    }
    return messages;
  }

  private static ByteBuffer bytes(String hex) {
    return ByteBuffer.wrap(HEX.parseHex(hex.replace(" ", "")));
  }
}
