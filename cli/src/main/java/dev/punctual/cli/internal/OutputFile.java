package dev.punctual.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** Files that a command writes: checked before any work, and replaced only once work has begun. */
public final class OutputFile {
  private OutputFile() {}

  /**
   * Makes sure that a file can be written and is none of the command's other files. It changes
   * nothing. Nulls, for options that were not given, are skipped.
   */
  public static void check(@Nullable Path file, Collection<? extends @Nullable Path> others) {
    if (file == null) {
      return;
    }
    if (Files.isDirectory(file)) {
      throw new BadInputException("cannot write " + file + ": it is a folder");
    }
    Path folder = file.toAbsolutePath().getParent();
    if (folder != null && !Files.isDirectory(folder)) {
      throw new BadInputException("cannot write " + file + ": there is no folder " + folder);
    }
    try {
      probe(file, others);
    } catch (IOException failure) {
      throw new BadInputException("cannot write " + failure.getMessage());
    }
  }

  /** Opens a file in place of any that is there. An interrupt does not close the stream. */
  public static OutputStream open(Path file) throws IOException {
    return new FileOutputStream(file.toFile());
  }

  /** Writes a whole file as UTF-8. */
  public static void write(Path file, String text) throws IOException {
    try (OutputStream out = open(file)) {
      out.write(text.getBytes(UTF_8));
    } catch (IOException failure) {
      throw new IOException("cannot write " + file + ": " + failure.getMessage(), failure);
    }
  }

  private static void probe(Path file, Collection<? extends @Nullable Path> others)
      throws IOException {
    boolean existed = Files.exists(file, LinkOption.NOFOLLOW_LINKS);
    if (existed && !Files.isRegularFile(file)) {
      return; // Opening a pipe only to try it would end its reader.
    }
    new FileOutputStream(file.toFile(), true).close();
    try {
      for (Path other : others) {
        if (other != null && Files.exists(other) && Files.isSameFile(file, other)) {
          throw new IOException(file + ": the command also uses that file for something else");
        }
      }
    } finally {
      if (!existed) {
        Files.delete(file);
      }
    }
  }
}
