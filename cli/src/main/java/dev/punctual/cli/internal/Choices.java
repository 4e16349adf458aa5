package dev.punctual.cli.internal;

import dev.punctual.Extension;
import dev.punctual.gcc.Profile;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.ITypeConverter;

/** Reads an enum's constants by their names in lower case with hyphens, and lists those names. */
public abstract class Choices<E extends Enum<E>> implements ITypeConverter<E>, Iterable<String> {
  private final List<E> constants;

  Choices(E[] constants) {
    this.constants = Arrays.asList(constants);
  }

  /** A constant's name on the command line. */
  public static String label(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  @Override
  public E convert(String text) {
    return constants.stream()
        .filter(constant -> label(constant).equalsIgnoreCase(text.replace('_', '-')))
        .findFirst()
        .orElseThrow(() -> Units.expected(text, "one of " + String.join(", ", this)));
  }

  @Override
  public Iterator<String> iterator() {
    return constants.stream().map(Choices::label).iterator();
  }

  /** The congestion profiles. */
  public static final class Profiles extends Choices<Profile> {
    public Profiles() {
      super(Profile.values());
    }
  }

  /** The scheduling policies. */
  public static final class Schedulers extends Choices<Scheduler> {
    public Schedulers() {
      super(Scheduler.values());
    }
  }

  /** The extensions. */
  public static final class Extensions extends Choices<Extension> {
    public Extensions() {
      super(Extension.values());
    }
  }
}
