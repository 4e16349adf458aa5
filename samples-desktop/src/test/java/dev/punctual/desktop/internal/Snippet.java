package dev.punctual.desktop.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/**
 * A block of Java in a Markdown page: statements, or members of a class. CONTRIBUTING.md has the
 * rules for writing one.
 *
 * @param place the page and the line
 * @param given the imports and members in the comment above it
 */
record Snippet(String place, String given, String code) {
  private static final Pattern BLOCK =
      Pattern.compile(
          "(?:<!-- given:((?:(?!-->).)*+)-->\\s*)?^ *```java\\R(.*?)^ *```",
          Pattern.DOTALL | Pattern.MULTILINE);
  private static final Pattern IMPORT = Pattern.compile("\\bimport (static )?[\\w.*]+;");
  private static final Pattern MEMBER =
      Pattern.compile(
          "^(@Override|public|protected|private|static)\\b|^(?!new |else )\\w[\\w.<>\\[\\], ]* \\w+\\(",
          Pattern.MULTILINE);
  private static final List<String> IMPLIED_PACKAGES =
      List.of(
          "dev.punctual",
          "dev.punctual.dtp",
          "dev.punctual.gcc",
          "dev.punctual.media",
          "dev.punctual.relay",
          "dev.punctual.rooms",
          "java.io",
          "java.net",
          "java.nio",
          "java.nio.file",
          "java.time",
          "java.util",
          "java.util.concurrent",
          "java.util.function");

  static List<Snippet> in(Path page) throws IOException {
    String text = Files.readString(page, UTF_8);
    return BLOCK
        .matcher(text)
        .results()
        .map(
            block ->
                new Snippet(
                    page.getFileName() + ":" + text.substring(0, block.start(2)).lines().count(),
                    requireNonNullElse(block.group(1), ""),
                    block.group(2)))
        .toList();
  }

  /** Compiles it on this JVM's class path, and returns the errors; empty if there are none. */
  String compileInto(Path folder) {
    JavaFileObject file =
        new SimpleJavaFileObject(URI.create("string:///Page.java"), JavaFileObject.Kind.SOURCE) {
          @Override
          public CharSequence getCharContent(boolean ignoreEncodingErrors) {
            return source();
          }
        };
    StringWriter errors = new StringWriter();
    List<String> options = List.of("-proc:none", "-nowarn", "-d", folder.toString());
    boolean compiled =
        ToolProvider.getSystemJavaCompiler()
            .getTask(errors, null, null, options, null, List.of(file))
            .call();
    return compiled ? "" : errors.toString();
  }

  private String source() {
    List<String> implied = IMPORT.matcher(code).find() ? List.of() : IMPLIED_PACKAGES;
    String imports =
        implied.stream().map(name -> "import " + name + ".*;").collect(joining())
            + IMPORT.matcher(given + code).results().map(MatchResult::group).collect(joining());
    String body =
        MEMBER.matcher(code).find()
            ? code.replaceAll("(?m)^public class", "static class")
            : "void snippet() throws Exception {\n" + code + "}";
    return imports
        + "abstract class Page {"
        + IMPORT.matcher(given + "\n" + body).replaceAll("")
        + "}";
  }

  @Override
  public String toString() {
    return place;
  }
}
