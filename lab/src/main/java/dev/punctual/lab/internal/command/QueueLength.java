package dev.punctual.lab.internal.command;

import dev.punctual.cli.internal.Units;
import dev.punctual.lab.internal.link.LinkSpec;
import java.time.Duration;
import java.util.function.UnaryOperator;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** A {@code --queue} argument: a size or a time. */
record QueueLength(UnaryOperator<LinkSpec> setting) {
  static final class Converter implements ITypeConverter<QueueLength> {
    @Override
    public QueueLength convert(String text) {
      if (text.endsWith("B")) {
        int bytes = new Units.Size().convert(text);
        return new QueueLength(link -> link.queueBytes(bytes));
      }
      if (!text.endsWith("s")) {
        throw new TypeConversionException(
            "'" + text + "' needs its unit: a size such as 82500B, or a time such as 300ms");
      }
      Duration length = Units.duration(text);
      if (length.toHours() >= 1) {
        throw new TypeConversionException("'" + text + "' must be under an hour");
      }
      return new QueueLength(link -> link.queue(length));
    }
  }
}
