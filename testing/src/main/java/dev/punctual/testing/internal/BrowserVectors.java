package dev.punctual.testing.internal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Properties;

/** The wire-format vectors that the Java tests share with those of the browser's library. */
public final class BrowserVectors {
  private static final Path FILE = Path.of("..", "web", "test", "vectors.properties");

  private BrowserVectors() {}

  public static byte[] get(String name) {
    Properties vectors = new Properties();
    try (Reader in = Files.newBufferedReader(FILE)) {
      vectors.load(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return HexFormat.of().parseHex(requireNonNull(vectors.getProperty(name), name));
  }
}
