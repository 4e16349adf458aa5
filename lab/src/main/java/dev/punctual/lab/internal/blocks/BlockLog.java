package dev.punctual.lab.internal.blocks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.cli.internal.OutputFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The CSV log of a run on real sockets. Each row is written whole and at once, so the file is
 * complete however the process ends. A file that is there stays untouched until {@link #begin}.
 */
public final class BlockLog implements AutoCloseable {
  private final @Nullable Path file;
  private @Nullable OutputStream out;
  private @Nullable IOException failure;

  /** A log that writes nothing if the file is null. */
  public BlockLog(@Nullable Path file) {
    this.file = file;
  }

  /** Replaces the file with the header, unless that is done. */
  synchronized void begin() throws IOException {
    if (file != null && out == null) {
      try {
        out = OutputFile.open(file);
        out.write((BlockRow.HEADER + "\n").getBytes(UTF_8));
      } catch (IOException cause) {
        throw cannotWrite(cause);
      }
    }
  }

  /** Adds a row. A failure is kept for {@link #close}, since a listener has nobody to tell. */
  synchronized void write(BlockRow row, String outcome) {
    try {
      begin();
      if (out != null && failure == null) {
        out.write(row.toCsv(outcome).concat("\n").getBytes(UTF_8));
      }
    } catch (IOException cause) {
      failure = cannotWrite(cause);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    if (out != null) {
      out.close();
    }
    if (failure != null) {
      throw failure;
    }
  }

  private IOException cannotWrite(IOException cause) {
    return new IOException("cannot write " + file + ": " + cause.getMessage(), cause);
  }
}
