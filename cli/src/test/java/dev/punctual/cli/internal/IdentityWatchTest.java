package dev.punctual.cli.internal;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.Identity;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IdentityWatchTest {
  @TempDir Path folder;
  private final Identity first = Identity.selfSigned();
  private final Identity next = Identity.selfSigned();
  private final List<String> presented = new ArrayList<>();
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  private final ListenOptions options = new ListenOptions();
  private IdentityWatch watch;

  @BeforeEach
  void start() throws IOException {
    options.chain = folder.resolve("chain.pem");
    options.key = folder.resolve("key.pem");
    first.savePem(options.chain, options.key);
    next.savePem(folder.resolve("next-chain.pem"), folder.resolve("next-key.pem"));
    watch =
        new IdentityWatch(
            options.files(),
            options::identity,
            first,
            identity -> presented.add(identity.fingerprint()),
            new PrintWriter(out),
            new PrintWriter(err));
    check(3);
    presented.clear();
  }

  @Test
  void aPairReplacedOneFileAtATimeIsTakenOnceAndWithoutAWarning() throws IOException {
    replace(options.key);
    check(1);
    replace(options.chain);
    check(5);

    assertThat(presented).containsExactly(next.fingerprint());
    assertThat(out.toString().lines()).singleElement().asString().endsWith(next.fingerprint());
    assertThat(err.toString()).isEmpty();
  }

  @Test
  void badFilesAreReportedOnceAndChangeNothingUntilTheyAreMended() throws IOException {
    replace(options.key);
    check(5);
    Files.delete(options.chain);
    check(5);

    assertThat(presented).isEmpty();
    assertThat(err.toString().lines()).hasSize(2).allMatch(line -> line.contains(".pem"));
    replace(options.chain);
    check(2);
    assertThat(presented).containsExactly(next.fingerprint());
  }

  private void replace(Path file) throws IOException {
    Files.move(folder.resolve("next-" + file.getFileName()), file, REPLACE_EXISTING);
  }

  private void check(int times) {
    for (int i = 0; i < times; i++) {
      watch.check();
    }
  }
}
