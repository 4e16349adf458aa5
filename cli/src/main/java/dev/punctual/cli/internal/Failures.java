package dev.punctual.cli.internal;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns what a command throws into a line of words and an exit status. */
public final class Failures {
  /** The status of a failed connection, or any other failure that is not the input's. */
  public static final int FAILED = 1;

  /** The status of bad usage or input. */
  public static final int BAD_INPUT = 2;

  /** The status of a command that was stopped before its work was done. */
  public static final int STOPPED = 130;

  private Failures() {}

  public static int onBadUsage(ParameterException problem, String[] args) {
    CommandLine command = problem.getCommandLine();
    PrintWriter err = command.getErr();
    if (args.length == 0) {
      command.usage(err);
      return BAD_INPUT;
    }
    String words = printable(problem.getMessage()).replaceFirst("^Error: ", "");
    // After a mistyped option, the message quotes what follows, such as a URL with a password.
    report(command, words.replaceAll("://\\S*@", "://...@"));
    UnmatchedArgumentException.printSuggestions(problem, err);
    err.println("Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
    err.flush();
    return BAD_INPUT;
  }

  public static int onFailure(Exception failure, CommandLine command, ParseResult unused) {
    if (failure instanceof InterruptedException || failure instanceof InterruptedIOException) {
      report(command, "stopped");
      return STOPPED;
    }
    boolean badInput = failure instanceof BadInputException || failure instanceof BadFileException;
    boolean expected =
        badInput || failure instanceof IOException || failure instanceof UncheckedIOException;
    report(command, printable(expected ? failure.getMessage() : "internal error: " + failure));
    if (System.getenv("PUNCTUAL_DEBUG") != null) {
      failure.printStackTrace(command.getErr());
    } else if (!expected) {
      command.getErr().println("Set PUNCTUAL_DEBUG=1 to see where.");
    }
    command.getErr().flush();
    return badInput ? BAD_INPUT : FAILED;
  }

  /** Text from a file or a peer, without the control characters that would steer a terminal. */
  public static String printable(@Nullable String text) {
    return String.valueOf(text).replaceAll("\\p{Cc}", "?");
  }

  private static void report(CommandLine command, String message) {
    command.getErr().println(command.getCommandSpec().qualifiedName() + ": " + message);
    command.getErr().flush();
  }
}
