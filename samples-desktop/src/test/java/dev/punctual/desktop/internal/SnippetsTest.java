package dev.punctual.desktop.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The Java in the README and the manual. */
class SnippetsTest {
  @TempDir Path folder;

  static List<Snippet> snippets() throws IOException {
    List<Snippet> snippets = new ArrayList<>(Snippet.in(Path.of("..", "README.md")));
    try (DirectoryStream<Path> pages = Files.newDirectoryStream(Path.of("..", "docs"), "*.md")) {
      for (Path page : pages) {
        snippets.addAll(Snippet.in(page));
      }
    }
    return snippets;
  }

  @ParameterizedTest
  @MethodSource("snippets")
  void compiles(Snippet snippet) {
    assertThat(snippet.compileInto(folder)).as("%s", snippet).isEmpty();
  }

  @Test
  void aNameMustBeGivenAndAMethodMustExist() throws IOException {
    Path page =
        Files.writeString(
            folder.resolve("page.md"),
            """
            <!-- given: Client client; -->
            ```java
            client.close();
            ```
            ```java
            client.close();
            ```
            <!-- given: Client client; -->
            ```java
            client.hangUp();
            ```
            """);

    assertThat(Snippet.in(page))
        .extracting(snippet -> snippet.compileInto(folder).isEmpty())
        .containsExactly(true, false, false);
  }
}
