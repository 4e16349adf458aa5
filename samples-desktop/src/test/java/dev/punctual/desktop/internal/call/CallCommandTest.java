package dev.punctual.desktop.internal.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.desktop.internal.CommandRun;
import dev.punctual.desktop.internal.Main;
import dev.punctual.desktop.internal.codec.Size;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
class CallCommandTest {
  private static CommandRun relay;
  @TempDir Path folder;

  @BeforeAll
  static void startRelay() {
    relay = CommandRun.start("relay --listen 127.0.0.1:0 --token locked=right");
  }

  @AfterAll
  static void stopRelay() {
    relay.close();
    assertThat(relay.status()).isZero();
  }

  private static String call(String room) {
    return "call --no-warm-up --to "
        + relay.address()
        + " --pin "
        + relay.fingerprint()
        + " --room "
        + room;
  }

  @Test
  void twoCallersMeetAndTheRecordingPlays() throws Exception {
    Path file = folder.resolve("met.ts");
    String options = call("locked") + " --token right --headless --size 320x180 --name";
    try (CommandRun talker = CommandRun.start(options, "talker")) {
      CommandRun listener = CommandRun.start(options, "listener --record", file);
      try (listener) {
        // Sound alone would take minutes to come to this size.
        while (!Files.exists(file) || Files.size(file) < 200_000) {
          assertThat(listener.err() + talker.err()).isEmpty();
          Thread.sleep(50);
        }
      }

      assertThat(listener.status()).isZero();
      assertThat(listener.out())
          .contains("joined locked as listener", "recorded talker to")
          .containsPattern("\ntalker +[1-9].* 0\\R");
    }
    Playback playback = Playback.of(file);
    assertThat(playback.errors()).isZero();
    assertThat(playback.sizes()).containsOnly(new Size(320, 180));
    assertThat(playback.samples()).isPositive();
  }

  @ParameterizedTest
  @CsvSource({"--token wrong, wrong token for room locked", "--name x, room locked needs a token"})
  void aCallerWithoutTheTokenIsToldSo(String option, String words) {
    CommandRun run = CommandRun.finish(call("locked"), "--headless", option);

    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("the relay refused: " + words);
  }

  @ParameterizedTest
  @CsvSource({
    "--input, absent.mp4, no such file",
    "--input, notes.txt, not a media file",
    "--input, text.mp4, not a media file",
    "--input, text.png, not a media file",
    "--input, empty.mkv, not a media file",
    "--input, ., regular file",
    "--record, call.doc, '.mkv, .mp4 or .ts'",
    "--record, absent/call.mkv, no folder"
  })
  void aBadFileIsNamedWithTheCause(String option, String name, String words) throws IOException {
    for (String text : List.of("notes.txt", "text.mp4", "text.png")) {
      Files.writeString(folder.resolve(text), "These are only words.\n".repeat(200));
    }
    Files.createFile(folder.resolve("empty.mkv"));

    CommandRun run =
        CommandRun.finish(call("open"), "--headless --duration 1s", option, folder.resolve(name));

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(folder.resolve(name).toString(), words).hasLineCount(1);
  }

  @ParameterizedTest
  @CsvSource({
    "--headless --size 641x360, --size",
    "--headless --fps 0, --fps",
    "--headless --max-rate 1k, --max-rate",
    "--headless --share-screen, needs a display",
    "--headless --test-pattern --camera x, only one of"
  })
  void aBadOptionIsExplained(String options, String words) {
    CommandRun run = CommandRun.finish(call("open"), options);

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(words);
  }

  @Test
  void withoutADisplayTheWayOutIsNamed() {
    System.setProperty("java.awt.headless", "true");
    CommandRun run = CommandRun.finish(call("open"), "--duration 1s");

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("no display", "--headless");
  }

  @Test
  void theInputIsNeverRecordedOver() throws IOException {
    Path file = Files.writeString(folder.resolve("both.mkv"), "precious");

    assertThat(CommandRun.finish(call("open"), "--headless --input", file, "--record", file).err())
        .contains("also uses that file");
    assertThat(file).hasContent("precious");
  }

  @Test
  void theOtherCommandsStartWithoutFfmpeg() throws Exception {
    List<URL> kept = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (!entry.contains("bytedeco")) {
        kept.add(Path.of(entry).toUri().toURL());
      }
    }
    try (URLClassLoader loader =
        new URLClassLoader(kept.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Object line = loader.loadClass(Main.class.getName()).getMethod("commandLine").invoke(null);
      String[] words =
          "link --listen 127.0.0.1:0 --duration 1ms --to ".concat(relay.address()).split(" ", -1);

      assertThatThrownBy(() -> loader.loadClass("org.bytedeco.javacpp.Loader"))
          .isInstanceOf(ClassNotFoundException.class);
      assertThat(line.getClass().getMethod("execute", String[].class).invoke(line, (Object) words))
          .isEqualTo(0);
    }
  }
}
