package dev.punctual.desktop.internal.relay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.Trust;
import dev.punctual.desktop.internal.CommandRun;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.RoomException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RelayCommandTest {
  private static final String RELAY = "relay --no-warm-up --listen 127.0.0.1:0";

  @TempDir Path folder;

  private Path secretFile(String text) throws IOException {
    return Files.writeString(Files.createTempFile(folder, "secret", ""), text);
  }

  private static String joinAs(CommandRun relay, String room, String token) throws RoomException {
    int port = Integer.parseInt(relay.address().replaceFirst(".*:", ""));
    try (Room joined =
        Room.builder(room, "guest")
            .token(token)
            .trust(Trust.pinned(relay.fingerprint()))
            .join("127.0.0.1", port, track -> frame -> {})) {
      return joined.self().identity() + (joined.self().canPublish() ? " calls" : " watches");
    }
  }

  @Test
  void theRelayTakesTheTokensThatTheSameSecretSigns() throws IOException {
    String secret = "0123456789abcdef".repeat(2);
    Path file = secretFile(secret + "\r\n");
    String caller = CommandRun.finish("token --room r --name ada --secret-file", file).out();
    String viewer =
        CommandRun.finish("token --room r --name bob --ttl 1h --watch-only --secret-file", file)
            .out();

    try (CommandRun relay = CommandRun.start(RELAY, "--secret-file", secretFile(secret))) {
      assertThat(joinAs(relay, "r", caller.strip())).isEqualTo("ada calls");
      assertThat(joinAs(relay, "r", viewer.strip())).isEqualTo("bob watches");
      assertThatThrownBy(() -> joinAs(relay, "other", caller.strip()))
          .hasMessage("the token is not for room other");
      assertThat(relay.out()).contains("ada joined r").doesNotContain(caller.strip());
    }
  }

  @Test
  void oneSharedTokenCanLockEveryRoomWithoutItsOwn() throws IOException {
    try (CommandRun relay = CommandRun.start(RELAY, "--token *=all --token own=other")) {
      assertThat(joinAs(relay, "any", "all")).isEqualTo("guest calls");
      assertThatThrownBy(() -> joinAs(relay, "any", "")).hasMessage("room any needs a token");
      assertThatThrownBy(() -> joinAs(relay, "own", "all")).hasMessage("wrong token for room own");
    }
  }

  @Test
  void settingsComeFromAFileAndTheCommandLineOverridesThem() throws IOException {
    Files.writeString(folder.resolve("tokens"), "filed=kept");
    Path settings =
        Files.writeString(
            folder.resolve("relay.conf"),
            """
            \uFEFF# A relay for tests.
            listen = 127.0.0.1:0  # Any port.
            No_Warm_Up
            tcp: no
            token = "a=one # two"
            --token b=#three
            token-file = tokens
            metrics=127.0.0.1:0
            memory-budget = 64MiB
            event-loops = 3
            """
                .replace("\n", "\r\n"));

    try (CommandRun relay = CommandRun.start("relay --event-loops 1 --settings", settings)) {
      assertThat(joinAs(relay, "a", "one # two")).isEqualTo("guest calls");
      assertThat(joinAs(relay, "b", "#three")).isEqualTo("guest calls");
      assertThatThrownBy(() -> joinAs(relay, "filed", "")).hasMessageContaining("needs a token");

      String link = relay.out().replaceFirst("(?s).*metrics at (\\S+)metrics.*", "$1");
      assertThat(get(link + "healthz")).isEqualTo("ok\n");
      assertThat(get(link + "metrics"))
          .contains("punctual_loops 1.0", "punctual_memory_budget_bytes 6.7108864E7")
          .contains("punctual_refusals_total{cause=\"denied\"} 1.0")
          .containsPattern("punctual_sent_bytes_total [1-9]")
          .containsPattern("punctual_round_trip_seconds_count [1-9]")
          .doesNotContain("guest", "filed");
    }
  }

  private static String get(String link) throws IOException {
    try (InputStream body = URI.create(link).toURL().openStream()) {
      return new String(body.readAllBytes(), UTF_8);
    }
  }

  @Test
  void aBadSettingIsNamedByItsLineAndNoSecretIsShown() throws IOException {
    assertBad("line 2: expected NAME = VALUE", RELAY, "--settings", secretFile("\nhunter2\n"));
    assertBad("line 1: Invalid value", RELAY, "--settings", secretFile("max-connections = many"));
    assertBad(
        "line 2: redis is set twice", RELAY, "--settings", secretFile("redis hunter2\nredis b"));
    assertBad("line 1: cert needs a value", RELAY, "--settings", secretFile("cert = # later"));
    assertBad("is empty", RELAY, "--settings", secretFile(""));
    assertBad("--max-connections must be at least 1", RELAY, "--max-connections 0");
    assertBad("go together", RELAY, "--redis redis://:hunter2@localhost");
    assertBad("callers can reach", RELAY, "--redis redis://localhost --advertise [::]:1");
    assertBad("Redis URL", RELAY, "--redis http://:hunter2@localhost --advertise a:1");
    assertBad("Unknown option", RELAY, "--reddis redis://:hunter2@localhost");
  }

  @Test
  void badInputIsNamed() throws IOException {
    Path good = secretFile("x".repeat(32));

    assertBad("at least 32 bytes", "token --room r --name a --secret-file", secretFile("short"));
    assertBad("lifetime", "token --room r --name a --ttl 0 --secret-file", good);
    assertBad("either --secret-file", RELAY, "--token r=t --secret-file", good);
    assertBad("ROOM=TOKEN", RELAY, "--token r");
  }

  private static void assertBad(String words, Object... command) {
    CommandRun run = CommandRun.finish(command);

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(words).doesNotContain("hunter2");
  }
}
