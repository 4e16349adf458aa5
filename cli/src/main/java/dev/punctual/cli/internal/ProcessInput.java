package dev.punctual.cli.internal;

import java.util.Map;
import java.util.Stack;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/**
 * Refuses arguments and variables that did not decode. Java turns each byte that the locale cannot
 * read into U+FFFD, so different tokens, rooms or files would come out the same. The messages never
 * quote the text, which may be a secret.
 */
public final class ProcessInput implements IParameterPreprocessor {
  static final char UNDECODED = '\uFFFD';

  /** A variable of the environment, or null if it is not set. */
  public static @Nullable String variable(String name) {
    String value = System.getenv(name);
    if (value != null && value.indexOf(UNDECODED) >= 0) {
      throw new BadInputException(notText(name));
    }
    return value;
  }

  /** Checks a whole command line, before any of it is converted. */
  @Override
  @SuppressWarnings("JdkObsolete") // The Stack is picocli's.
  public boolean preprocess(
      Stack<String> lastFirst, CommandSpec command, ArgSpec unused, Map<String, Object> info) {
    for (int position = 1; position <= lastFirst.size(); position++) {
      if (lastFirst.get(lastFirst.size() - position).indexOf(UNDECODED) >= 0) {
        throw new ParameterException(command.commandLine(), notText("argument " + position));
      }
    }
    return false;
  }

  private static String notText(String what) {
    return what
        + " is not text in this locale's encoding, "
        + System.getProperty("native.encoding")
        + "; set a locale that matches it, such as LC_ALL=C.UTF-8, or give a secret in a file";
  }
}
