package dev.punctual.cli.internal;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/**
 * A command's options from a file, with {@code name = value} on each line. An error names the line,
 * and quotes no line that could hold a secret.
 */
public final class SettingsFile {
  private static final String OPTION = "--settings";
  private static final Pattern IGNORED = Pattern.compile("\\h*(?:[#;].*)?");
  private static final Pattern SETTING =
      Pattern.compile(
          "\\h*+(?:--)?(?<name>[\\w-]++)(?:\\h*+[=:]|(?=\\h|$))"
              + "(?:\\h*+(?:\"(?<double>.*?)\"|'(?<single>.*?)')|(?<bare>.*?))(?:\\h+#.*|\\h*)");

  @Option(
      names = {OPTION, "--config"},
      paramLabel = "FILE",
      description =
          "Take options from this file, one a line, such as 'listen = [::]:4433'. The command"
              + " line overrides it.")
  @Nullable Path file;

  /** Sets the command's options anew, from the file and from those that it was given. */
  public void applyTo(CommandLine command) {
    Path source = file;
    if (source == null) {
      return;
    }
    List<String> arguments = new ArrayList<>();
    Set<OptionSpec> given = new HashSet<>(command.getParseResult().matchedOptions());
    for (OptionSpec option : given) {
      option.originalStringValues().forEach(value -> arguments.add(argument(option, value)));
      if (option.originalStringValues().isEmpty()) {
        arguments.add(option.longestName());
      }
    }
    Set<OptionSpec> seen = new HashSet<>();
    List<String> lines = SecretFile.text(source).lines().toList();
    if (lines.stream().allMatch(String::isBlank)) {
      // A server would otherwise start with no access control.
      throw new BadInputException(source + " is empty");
    }
    for (int i = 0; i < lines.size(); i++) {
      if (!IGNORED.matcher(lines.get(i)).matches()) {
        try {
          Matcher setting = SETTING.matcher(lines.get(i));
          OptionSpec option = optionOf(setting, command);
          if (!seen.add(option) && !option.isMultiValue()) {
            throw new BadInputException(setting.group("name") + " is set twice");
          }
          String argument = argument(option, valueOf(setting, option, source));
          command.parseArgs(argument);
          if (!given.contains(option)) {
            arguments.add(argument);
          }
        } catch (BadInputException | ParameterException | InvalidPathException bad) {
          throw new BadInputException(source + " line " + (i + 1) + ": " + bad.getMessage());
        }
      }
    }
    command.parseArgs(arguments.toArray(String[]::new));
  }

  private static String argument(OptionSpec option, String value) {
    return option.longestName() + "=" + value;
  }

  private static OptionSpec optionOf(Matcher setting, CommandLine command) {
    String name =
        setting.matches() ? setting.group("name").toLowerCase(Locale.ROOT).replace('_', '-') : "";
    OptionSpec option = name.isEmpty() ? null : command.getCommandSpec().findOption("--" + name);
    if (option == null || option.usageHelp() || option.longestName().equals(OPTION)) {
      throw new BadInputException("expected NAME = VALUE, where --NAME is an option in --help");
    }
    return option;
  }

  private static String valueOf(Matcher setting, OptionSpec option, Path source) {
    String quoted =
        setting.group("double") != null ? setting.group("double") : setting.group("single");
    String value = quoted != null ? quoted : setting.group("bare").replaceFirst("^\\h+", "");
    if (option.type() == boolean.class) {
      return value.replaceFirst("(?i)^(yes|on|)$", "true").replaceFirst("(?i)^(no|off)$", "false");
    }
    if (value.isEmpty()) {
      throw new BadInputException(setting.group("name") + " needs a value");
    }
    return option.type() == Path.class ? source.resolveSibling(value).toString() : value;
  }
}
