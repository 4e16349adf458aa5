package dev.punctual.rooms.internal.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.punctual.media.Codec;
import dev.punctual.media.TrackSpec;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class SignalWireTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final TrackSpec CAMERA =
      TrackSpec.conferenceVideo("cam", Codec.video("h264", 640, 360));
  private static final Description ADA =
      new Description("hi", false, List.of(new Description.Track(3, true, CAMERA)));
  private static final Description EMPTY = new Description("", true, List.of());
  private static final RelayAddress NAMED = new RelayAddress("b.example", 4433);
  private static final Map<String, Signal> SIGNALS =
      Map.ofEntries(
          Map.entry("hello", new Signal.Hello(1, "0123456789abcdef".getBytes(UTF_8), "a 2", EMPTY)),
          Map.entry("describe", new Signal.Describe(ADA)),
          Map.entry(
              "subscribe",
              new Signal.Subscribe(List.of(new Wish(1L << 40, 3, Wish.Mode.ALWAYS, 320, 180)))),
          Map.entry("level", new Signal.Level(2, 107)),
          Map.entry("leave", new Signal.Leave()),
          Map.entry("ready", new Signal.Ready()),
          Map.entry("welcome", new Signal.Welcome(1, 7, "é", true, false, 2)),
          Map.entry("present", new Signal.Present(8, "bob", false, EMPTY)),
          Map.entry("left", new Signal.Left(8)),
          Map.entry("demand", new Signal.Demand(3, 0b101)),
          Map.entry("speakers", new Signal.Speakers(List.of(8L, 300L))),
          Map.entry("withheld", new Signal.Withheld(8, 3, true)),
          Map.entry("token", new Signal.Token("t")),
          Map.entry("retry", new Signal.Retry("busy")),
          Map.entry("redirect", new Signal.Redirect(NAMED)),
          Map.entry("relays", new Signal.Relays(List.of(NAMED, new RelayAddress("::1", 443)))),
          Map.entry("prepare", new Signal.Prepare(NAMED)),
          Map.entry("data", new Signal.Data(0, new byte[] {1, 2})));

  @Test
  void everySignalMatchesItsVector() throws IOException {
    Properties vectors = new Properties();
    try (InputStream in = getClass().getResourceAsStream("/signals.properties")) {
      vectors.load(in);
    }

    assertThat(vectors.stringPropertyNames()).isEqualTo(SIGNALS.keySet());
    SIGNALS.forEach(
        (name, signal) -> {
          byte[] bytes = HEX.parseHex(vectors.getProperty(name).replace(" ", ""));
          assertThat(SignalWire.encode(signal)).as(name).isEqualTo(bytes);
          assertThat(SignalWire.decode(bytes)).usingRecursiveComparison().isEqualTo(signal);
        });
  }

  @Test
  void whatALaterVersionAddsIsSkipped() {
    for (Signal signal : SIGNALS.values()) {
      byte[] bytes = SignalWire.encode(signal);
      assertThat(SignalWire.decode(Arrays.copyOf(bytes, bytes.length + 3)))
          .usingRecursiveComparison()
          .isEqualTo(signal);
    }
    assertThat(SignalWire.decode(HEX.parseHex("3f0102"))).isInstanceOf(Signal.Unknown.class);
    // A description with a longer group, and a track of kind 9.
    assertThat(SignalWire.decode(HEX.parseHex("010a00010105000001093f3f")))
        .isEqualTo(new Signal.Describe(EMPTY));
  }

  @Test
  void anAddressThatCouldMisleadIsMalformed() {
    for (String host : List.of("a/b", "a@b", "a\nb", "[::1]", "é", "a".repeat(254))) {
      byte[] bytes = SignalWire.encode(new Signal.Redirect(new RelayAddress(host, 1)));
      assertThatIllegalArgumentException().isThrownBy(() -> SignalWire.decode(bytes));
    }
  }

  @Test
  void damagedSignalsFailInOneWayOnly() {
    SplittableRandom random = new SplittableRandom(1);
    int refused = 0;
    for (String name : SIGNALS.keySet().stream().sorted().toList()) {
      byte[] bytes = SignalWire.encode(SIGNALS.get(name));
      for (int length = 0; length < bytes.length; length++) {
        byte[] cut = Arrays.copyOf(bytes, length);
        assertThatIllegalArgumentException().isThrownBy(() -> SignalWire.decode(cut));
      }
      for (int round = 0; round < 500; round++) {
        byte[] damaged = bytes.clone();
        damaged[random.nextInt(bytes.length)] = (byte) random.nextInt();
        try {
          SignalWire.decode(damaged);
        } catch (IllegalArgumentException expected) {
          refused++;
        }
      }
    }
    assertThat(refused).isGreaterThan(1000);
  }
}
