package dev.punctual.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads secrets from a file or a pipe, the same in every locale. Text is UTF-8, or UTF-16 with a
 * byte-order mark. Blank lines, and the spaces around a line, are not part of a secret. A file that
 * cannot be used throws {@link BadInputException}, whose message never quotes it.
 */
public final class SecretFile {
  private static final int MAX_BYTES = 1 << 20;
  private static final Pattern NOT_TEXT =
      Pattern.compile("[\\p{Cc}" + ProcessInput.UNDECODED + "&&[^\\t\\r\\n]]");

  private SecretFile() {}

  /** The file's one line: a token or a password. */
  public static String line(Path file) {
    List<String> lines = lines(file);
    if (lines.size() > 1) {
      throw new BadInputException(file + " has " + lines.size() + " lines, but a secret is one");
    }
    return lines.get(0);
  }

  /** The file's lines, of which there is at least one. */
  public static List<String> lines(Path file) {
    List<String> lines = linesIfText(file, read(file));
    if (lines == null) {
      throw notText(file);
    }
    return lines;
  }

  /** The whole of a text file that may hold secrets. */
  static String text(Path file) {
    String text = decode(read(file));
    if (text == null) {
      throw notText(file);
    }
    return text;
  }

  private static BadInputException notText(Path file) {
    return new BadInputException(file + " is not UTF-8 text; save it as UTF-8");
  }

  /** A signing key: the lines of a text file as UTF-8, joined by LF, or any other file's bytes. */
  public static byte[] key(Path file) {
    byte[] bytes = read(file);
    List<String> lines = linesIfText(file, bytes);
    return lines == null ? bytes : String.join("\n", lines).getBytes(UTF_8);
  }

  private static byte[] read(Path file) {
    try (InputStream in = new FileInputStream(file.toFile())) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new BadInputException(file + " is over 1 MiB, too large for a file of secrets");
      }
      return bytes;
    } catch (IOException failure) {
      throw new BadInputException("cannot read " + failure.getMessage());
    }
  }

  private static @Nullable String decode(byte[] bytes) {
    int mark = bytes.length < 2 ? 0 : (bytes[0] & 0xff) << 8 | (bytes[1] & 0xff);
    String text = new String(bytes, mark == 0xfeff || mark == 0xfffe ? UTF_16 : UTF_8);
    // Files that were joined together have a byte-order mark each.
    return NOT_TEXT.matcher(text).find() ? null : text.replace("\uFEFF", "");
  }

  private static @Nullable List<String> linesIfText(Path file, byte[] bytes) {
    String text = decode(bytes);
    if (text == null) {
      return null;
    }
    List<String> lines = text.lines().map(String::strip).filter(s -> !s.isEmpty()).toList();
    if (lines.isEmpty()) {
      throw new BadInputException(file + " holds no secret: it is empty");
    }
    return lines;
  }
}
