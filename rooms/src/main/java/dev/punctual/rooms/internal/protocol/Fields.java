package dev.punctual.rooms.internal.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.dtp.internal.Varint;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * The fields that signals are made of. A list is a count and that many groups. A group is fields
 * behind their length, so that later versions can add to its end.
 */
final class Fields {
  private Fields() {}

  static final class Writer {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteBuffer scratch = ByteBuffer.allocate(Varint.MAX_BYTES);

    Writer number(long value) {
      scratch.clear();
      Varint.write(scratch, value);
      out.write(scratch.array(), 0, scratch.position());
      return this;
    }

    Writer flag(boolean value) {
      return number(value ? 1 : 0);
    }

    Writer bytes(byte[] value) {
      number(value.length);
      out.write(value, 0, value.length);
      return this;
    }

    Writer text(String value) {
      return bytes(value.getBytes(UTF_8));
    }

    <T> Writer group(T value, BiConsumer<Writer, T> write) {
      Writer inner = new Writer();
      write.accept(inner, value);
      return bytes(inner.toBytes());
    }

    <T> Writer list(List<T> values, BiConsumer<Writer, T> write) {
      number(values.size());
      values.forEach(value -> group(value, write));
      return this;
    }

    byte[] toBytes() {
      return out.toByteArray();
    }
  }

  /** A read past the end throws {@link java.nio.BufferUnderflowException}. */
  static final class Reader {
    private final ByteBuffer in;

    Reader(byte[] bytes) {
      in = ByteBuffer.wrap(bytes);
    }

    long number() {
      return Varint.read(in);
    }

    int numberUpTo(int most) {
      return (int) Math.min(number(), most);
    }

    boolean flag() {
      return number() != 0;
    }

    byte[] bytes() {
      byte[] value = new byte[Varint.readLength(in)];
      in.get(value);
      return value;
    }

    String text() {
      return new String(bytes(), UTF_8);
    }

    Reader group() {
      return new Reader(bytes());
    }

    <T> List<T> list(Function<Reader, T> read) {
      List<T> values = new ArrayList<>();
      for (int left = Varint.readLength(in); left > 0; left--) {
        values.add(read.apply(group()));
      }
      return values;
    }
  }
}
