package dev.punctual.internal.media;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.media.Message.Announce;
import dev.punctual.internal.media.Message.Command;
import dev.punctual.internal.media.Message.Control;
import dev.punctual.internal.media.Message.End;
import dev.punctual.internal.media.Message.Frame;
import dev.punctual.internal.media.Message.Goodbye;
import dev.punctual.internal.media.Message.Hello;
import dev.punctual.internal.media.Message.KeyFrameRequest;
import dev.punctual.internal.media.Message.RateLimit;
import dev.punctual.internal.media.Message.Unknown;
import dev.punctual.media.Codec;
import dev.punctual.media.FrameType;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of each {@link Message}, as docs/tracks.md lays them out. Later versions may add kinds
 * of block, command and track, and fields at the end of a command or a frame's header.
 */
public final class MediaWire {
  static final int VERSION = 1;

  /** The longest header that this version puts before a frame. */
  static final int MAX_FRAME_HEADER_BYTES = 3 + 4 * Varint.MAX_BYTES;

  static final long MAX_PRESENTATION_MICROS = 1L << 60;

  private static final int MAX_COMMAND_BYTES = Codec.MAX_CONFIGURATION_BYTES + 1024;

  private static final int CONTROL_BLOCK = 0;
  private static final int FRAME_BLOCK = 1;

  private static final int HELLO = 0;
  private static final int ANNOUNCE = 1;
  private static final int END = 2;
  private static final int KEY_FRAME_REQUEST = 3;
  private static final int GOODBYE = 4;
  private static final int RATE_LIMIT = 5;

  // A value's number on the wire is its index here.
  private static final List<TrackKind> KINDS =
      List.of(TrackKind.AUDIO, TrackKind.VIDEO, TrackKind.DATA);
  private static final List<FrameType> TYPES =
      List.of(FrameType.KEY, FrameType.DELTA, FrameType.DISCARDABLE);

  private static final int SCRATCH_BYTES = 32 << 10;
  private static final ThreadLocal<ByteBuffer> SCRATCH =
      ThreadLocal.withInitial(() -> ByteBuffer.allocate(SCRATCH_BYTES));

  private MediaWire() {}

  static ByteBuffer encode(Frame frame) {
    return encode(frame, ByteBuffer.allocate(MAX_FRAME_HEADER_BYTES + frame.payload().remaining()));
  }

  /** The same, in a buffer that the thread's next call may use again. */
  static ByteBuffer encodeBriefly(Frame frame) {
    return MAX_FRAME_HEADER_BYTES + frame.payload().remaining() > SCRATCH_BYTES
        ? encode(frame)
        : encode(frame, requireNonNull(SCRATCH.get()).clear());
  }

  private static ByteBuffer encode(Frame frame, ByteBuffer out) {
    long time = frame.presentationMicros();
    write(out, FRAME_BLOCK, 0, frame.trackId(), frame.sequence(), TYPES.indexOf(frame.type()));
    write(out, frame.sequence() - frame.reference(), (time << 1) ^ (time >> 63));
    out.put(1, (byte) (out.position() - 2));
    out.put(frame.payload().duplicate()).flip();
    return out;
  }

  static ByteBuffer encode(Control control) {
    ByteBuffer out = ByteBuffer.allocate(MAX_COMMAND_BYTES);
    write(out, CONTROL_BLOCK, control.sequence());
    Command command = control.command();
    if (command instanceof Hello hello) {
      write(out, HELLO, hello.version());
    } else if (command instanceof Announce announce) {
      write(out, ANNOUNCE);
      writeSpec(out, requireNonNull(announce.spec()));
    } else if (command instanceof End end) {
      write(out, END, end.trackId(), end.nextSequence());
    } else if (command instanceof KeyFrameRequest request) {
      write(out, KEY_FRAME_REQUEST, request.trackId(), request.fromSequence());
    } else if (command instanceof RateLimit limit) {
      write(out, RATE_LIMIT, limit.trackId(), limit.bitsPerSecond());
    } else if (command instanceof Goodbye goodbye) {
      write(out, GOODBYE, goodbye.refused() ? 0 : 1);
      writeBytes(out, goodbye.reason().getBytes(UTF_8));
    } else {
      throw new IllegalArgumentException("cannot send " + command);
    }
    return ByteBuffer.wrap(Arrays.copyOf(out.array(), out.position()));
  }

  static Message decode(byte[] block) throws BrokenPeer {
    ByteBuffer in = ByteBuffer.wrap(block);
    try {
      return switch (readInt(in)) {
        case CONTROL_BLOCK -> new Control(Varint.read(in), readCommand(in));
        case FRAME_BLOCK -> readFrame(in);
        default -> new Unknown();
      };
    } catch (BufferUnderflowException e) {
      throw new BrokenPeer("a media message is cut short");
    } catch (IllegalArgumentException e) {
      throw new BrokenPeer("a media message is malformed: " + e.getMessage());
    }
  }

  private static Frame readFrame(ByteBuffer in) {
    ByteBuffer header = ByteBuffer.wrap(readBytes(in));
    long trackId = Varint.read(header);
    long sequence = Varint.read(header);
    int type = readInt(header);
    Checks.checkRange("a frame's type", type, 0, TYPES.size() - 1);
    boolean key = TYPES.get(type) == FrameType.KEY;
    long distance = Varint.read(header);
    Checks.checkRange("a frame's reference", distance, key ? 0 : 1, key ? 0 : sequence);
    long zigzag = Varint.read(header);
    long time = (zigzag >>> 1) ^ -(zigzag & 1);
    checkPresentationTime(time);
    return new Frame(trackId, sequence, TYPES.get(type), sequence - distance, time, in);
  }

  static void checkPresentationTime(long micros) {
    Checks.checkRange(
        "presentationMicros", micros, -MAX_PRESENTATION_MICROS, MAX_PRESENTATION_MICROS);
  }

  private static Command readCommand(ByteBuffer in) {
    return switch (readInt(in)) {
      case HELLO -> new Hello(Varint.read(in));
      case ANNOUNCE -> new Announce(readSpec(in));
      case END -> new End(Varint.read(in), Varint.read(in));
      case KEY_FRAME_REQUEST -> new KeyFrameRequest(Varint.read(in), Varint.read(in));
      case RATE_LIMIT -> new RateLimit(Varint.read(in), Varint.read(in));
      case GOODBYE -> new Goodbye(Varint.read(in) == 0, readText(in));
      default -> new Unknown();
    };
  }

  /** Writes the fields of an announcement, which the room protocol carries too. */
  public static void writeSpec(ByteBuffer out, TrackSpec spec) {
    Codec codec = spec.codec();
    write(out, KINDS.indexOf(spec.kind()));
    writeBytes(out, spec.source().getBytes(UTF_8));
    writeBytes(out, spec.name().getBytes(UTF_8));
    writeBytes(out, codec.name().getBytes(UTF_8));
    if (spec.kind() == TrackKind.AUDIO) {
      write(out, codec.sampleRateHertz(), codec.channels(), deadlineMicros(spec));
    } else if (spec.kind() == TrackKind.VIDEO) {
      write(out, codec.width(), codec.height(), deadlineMicros(spec));
    }
    write(out, spec.delivery().priority(), spec.minBitsPerSecond(), spec.maxBitsPerSecond());
    writeBytes(out, codec.configuration());
  }

  /** Reads the fields of an announcement; null for a kind of track from a later version. */
  public static @Nullable TrackSpec readSpec(ByteBuffer in) {
    int kind = readInt(in);
    if (kind >= KINDS.size()) {
      return null;
    }
    String source = readText(in);
    String name = readText(in);
    String codecName = readText(in);
    Codec codec =
        switch (KINDS.get(kind)) {
          case AUDIO -> Codec.audio(codecName, readInt(in), readInt(in));
          case VIDEO -> Codec.video(codecName, readInt(in), readInt(in));
          case DATA -> Codec.data(codecName);
        };
    Duration deadline =
        Duration.of(codec.kind() == TrackKind.DATA ? 0 : Varint.read(in), ChronoUnit.MICROS);
    int priority = readInt(in);
    long minRate = Varint.read(in);
    long maxRate = Varint.read(in);
    codec = codec.withConfiguration(readBytes(in));
    TrackSpec spec =
        switch (codec.kind()) {
          case AUDIO -> TrackSpec.conferenceAudio(name, codec).withDeadline(deadline);
          case VIDEO -> TrackSpec.conferenceVideo(name, codec).withDeadline(deadline);
          case DATA -> TrackSpec.data(name, codec);
        };
    return spec.withSource(source).withPriority(priority).withRateRange(minRate, maxRate);
  }

  /** The deadline of an audio or video track. */
  static long deadlineMicros(TrackSpec spec) {
    return spec.delivery().deadline().orElse(Duration.ZERO).toNanos() / 1000;
  }

  private static void write(ByteBuffer out, long... values) {
    for (long value : values) {
      Varint.write(out, value);
    }
  }

  private static void writeBytes(ByteBuffer out, byte[] bytes) {
    Varint.write(out, bytes.length);
    out.put(bytes);
  }

  /** Saturates, so that a huge value fails its range check in place of wrapping. */
  private static int readInt(ByteBuffer in) {
    return (int) Math.min(Varint.read(in), Integer.MAX_VALUE);
  }

  private static byte[] readBytes(ByteBuffer in) {
    int length = Varint.readLength(in);
    Checks.checkRange("a field's size", length, 0, Codec.MAX_CONFIGURATION_BYTES);
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }

  private static String readText(ByteBuffer in) {
    return new String(readBytes(in), UTF_8);
  }
}
