package dev.punctual.desktop.internal;

import static dev.punctual.desktop.internal.CommandRun.finish;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.SecretFile;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecretsTest {
  @TempDir Path folder;

  @Test
  void everyCommandRefusesAnArgumentThatDidNotDecodeWithoutQuotingIt() {
    assertThat(Main.commandLine().getSubcommands().keySet())
        .isNotEmpty()
        .allSatisfy(
            name -> {
              CommandRun run = finish(name, "--token", "hunter\uFFFD");
              assertThat(run.status()).isEqualTo(2);
              assertThat(run.err()).contains("argument 3 is not text").doesNotContain("hunter");
            });
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aVariableThatDidNotDecodeIsRefused() throws Exception {
    // The shell makes the byte, since this JVM could only pass on text.
    Process call =
        new ProcessBuilder(
                "sh",
                "-c",
                "PUNCTUAL_ROOM_TOKEN=$(printf 'hunter\\377') LC_ALL=POSIX exec \"$0\" -cp \"$1\""
                    + " -XX:TieredStopAtLevel=1 \"$2\" call --to 127.0.0.1:0 --room a --headless",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                System.getProperty("java.class.path"),
                Main.class.getName())
            .redirectErrorStream(true)
            .start();

    assertThat(new String(call.getInputStream().readAllBytes(), UTF_8))
        .contains("PUNCTUAL_ROOM_TOKEN is not text")
        .doesNotContain("hunter");
    assertThat(call.waitFor()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aSecretIsTheSameHoweverAnEditorSavedIt(String encoding) throws IOException {
    Path file = file("\uFEFFмой пароль \r\n\r\n".getBytes(Charset.forName(encoding)));

    assertThat(SecretFile.line(file)).isEqualTo("мой пароль");
    assertThat(SecretFile.key(file)).isEqualTo("мой пароль".getBytes(UTF_8));
  }

  @Test
  void aKeyMayBeAnyBytesOrSeveralLines() throws IOException {
    byte[] random = {' ', 0, (byte) 0xc3, 7, '\n'};

    assertThat(SecretFile.key(file(random))).isEqualTo(random);
    assertThat(SecretFile.key(file("a\r\nb\r\n".getBytes(UTF_8)))).containsExactly('a', '\n', 'b');
  }

  @Test
  void aFileThatHoldsNoOneSecretIsRefusedWithoutBeingQuoted() throws IOException {
    assertRefused(file("hunter\u00e9".getBytes(Charset.forName("windows-1252"))), "not UTF-8");
    assertRefused(file("hunter".getBytes(Charset.forName("UTF-16LE"))), "not UTF-8");
    assertRefused(file("hunter\nhunter".getBytes(UTF_8)), "2 lines");
    assertRefused(file(" \n".getBytes(UTF_8)), "empty");
    assertRefused(file(new byte[2 << 20]), "too large");
    assertRefused(folder.resolve("missing"), "cannot read");
    assertRefused(folder, "cannot read");
  }

  private static void assertRefused(Path file, String words) {
    assertThatThrownBy(() -> SecretFile.line(file))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(file.toString(), words)
        .hasMessageNotContaining("hunter");
  }

  private Path file(byte[] content) throws IOException {
    return Files.write(Files.createTempFile(folder, "secret", null), content);
  }
}
