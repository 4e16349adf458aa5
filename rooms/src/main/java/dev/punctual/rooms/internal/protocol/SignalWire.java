package dev.punctual.rooms.internal.protocol;

import static dev.punctual.internal.media.Checks.checkRange;

import dev.punctual.internal.media.MediaWire;
import dev.punctual.media.Codec;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.internal.protocol.Description.Track;
import dev.punctual.rooms.internal.protocol.Fields.Reader;
import dev.punctual.rooms.internal.protocol.Fields.Writer;
import dev.punctual.rooms.internal.protocol.Signal.Data;
import dev.punctual.rooms.internal.protocol.Signal.Demand;
import dev.punctual.rooms.internal.protocol.Signal.Describe;
import dev.punctual.rooms.internal.protocol.Signal.Hello;
import dev.punctual.rooms.internal.protocol.Signal.Leave;
import dev.punctual.rooms.internal.protocol.Signal.Left;
import dev.punctual.rooms.internal.protocol.Signal.Level;
import dev.punctual.rooms.internal.protocol.Signal.Prepare;
import dev.punctual.rooms.internal.protocol.Signal.Present;
import dev.punctual.rooms.internal.protocol.Signal.Ready;
import dev.punctual.rooms.internal.protocol.Signal.Redirect;
import dev.punctual.rooms.internal.protocol.Signal.Relays;
import dev.punctual.rooms.internal.protocol.Signal.Retry;
import dev.punctual.rooms.internal.protocol.Signal.Speakers;
import dev.punctual.rooms.internal.protocol.Signal.Subscribe;
import dev.punctual.rooms.internal.protocol.Signal.Token;
import dev.punctual.rooms.internal.protocol.Signal.Unknown;
import dev.punctual.rooms.internal.protocol.Signal.Welcome;
import dev.punctual.rooms.internal.protocol.Signal.Withheld;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The bytes of each {@link Signal}. Unknown types, and fields past the known ones, are skipped. */
public final class SignalWire {
  /** The type of {@link Data}, which is also the type of block that carries a lossy one. */
  static final int DATA = 32;

  private static final int HELLO = 0;
  private static final int DESCRIBE = 1;
  private static final int SUBSCRIBE = 2;
  private static final int LEVEL = 3;
  private static final int LEAVE = 4;
  private static final int READY = 5;
  private static final int WELCOME = 16;
  private static final int PRESENT = 17;
  private static final int LEFT = 18;
  private static final int DEMAND = 19;
  private static final int SPEAKERS = 20;
  private static final int WITHHELD = 21;
  private static final int TOKEN = 22;
  private static final int RETRY = 23;
  private static final int REDIRECT = 24;
  private static final int RELAYS = 25;
  private static final int PREPARE = 26;

  /** The largest message of an application's, and what encryption adds. */
  private static final int MAX_PAYLOAD_BYTES = 64 * 1024 + 64;

  private static final int MAX_SPEC_BYTES = Codec.MAX_CONFIGURATION_BYTES + 1024;
  private static final int ANY = Integer.MAX_VALUE;
  private static final List<Wish.Mode> MODES = List.of(Wish.Mode.values());

  private SignalWire() {}

  public static byte[] encode(Signal signal) {
    Writer out = new Writer();
    if (signal instanceof Data data) {
      out.number(DATA).number(data.peerId()).bytes(data.payload());
    } else if (signal instanceof Hello hello) {
      out.number(HELLO).number(hello.version()).bytes(hello.key()).text(hello.formerIdentity());
      out.group(hello.description(), SignalWire::write);
    } else if (signal instanceof Describe describe) {
      out.number(DESCRIBE).group(describe.description(), SignalWire::write);
    } else if (signal instanceof Subscribe subscribe) {
      out.number(SUBSCRIBE).list(subscribe.wishes(), SignalWire::write);
    } else if (signal instanceof Level level) {
      out.number(LEVEL).number(level.trackId()).number(level.level());
    } else if (signal instanceof Leave) {
      out.number(LEAVE);
    } else if (signal instanceof Ready) {
      out.number(READY);
    } else if (signal instanceof Welcome welcome) {
      out.number(WELCOME).number(welcome.version()).number(welcome.id()).text(welcome.identity());
      out.flag(welcome.canPublish()).flag(welcome.resumed()).number(welcome.present());
    } else if (signal instanceof Present present) {
      out.number(PRESENT).number(present.id()).text(present.identity()).flag(present.canPublish());
      out.group(present.description(), SignalWire::write);
    } else if (signal instanceof Left left) {
      out.number(LEFT).number(left.id());
    } else if (signal instanceof Demand demand) {
      out.number(DEMAND).number(demand.trackId()).number(demand.layers());
    } else if (signal instanceof Speakers speakers) {
      out.number(SPEAKERS).list(speakers.ids(), Writer::number);
    } else if (signal instanceof Withheld video) {
      out.number(WITHHELD).number(video.participantId()).number(video.trackId());
      out.flag(video.withheld());
    } else if (signal instanceof Token token) {
      out.number(TOKEN).text(token.token());
    } else if (signal instanceof Retry retry) {
      out.number(RETRY).text(retry.reason());
    } else if (signal instanceof Redirect redirect) {
      write(out.number(REDIRECT), redirect.to());
    } else if (signal instanceof Relays relays) {
      out.number(RELAYS).list(relays.addresses(), SignalWire::write);
    } else if (signal instanceof Prepare prepare) {
      write(out.number(PREPARE), prepare.to());
    } else {
      throw new IllegalArgumentException("cannot send " + signal);
    }
    return out.toBytes();
  }

  private static void write(Writer out, Description description) {
    out.text(description.metadata()).flag(description.encrypted());
    out.list(description.tracks(), SignalWire::write);
  }

  private static void write(Writer out, Track track) {
    ByteBuffer spec = ByteBuffer.allocate(MAX_SPEC_BYTES);
    MediaWire.writeSpec(spec, track.spec());
    out.number(track.id()).flag(track.muted()).bytes(Arrays.copyOf(spec.array(), spec.position()));
  }

  private static void write(Writer out, Wish wish) {
    out.number(wish.participantId()).number(wish.trackId()).number(MODES.indexOf(wish.mode()));
    out.number(wish.width()).number(wish.height());
  }

  private static void write(Writer out, RelayAddress address) {
    out.text(address.host()).number(address.port());
  }

  /** Throws {@link IllegalArgumentException} if the message is malformed. */
  public static Signal decode(byte[] message) {
    try {
      return read(new Reader(message));
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException("a signal is cut short", e);
    }
  }

  private static Signal read(Reader in) {
    return switch (in.numberUpTo(ANY)) {
      case DATA -> new Data(in.number(), sized("a message", in.bytes(), 0, MAX_PAYLOAD_BYTES));
      case HELLO ->
          new Hello(
              in.number(),
              sized("a caller's key", in.bytes(), Hello.KEY_BYTES, Hello.KEY_BYTES),
              in.text(),
              readDescription(in.group()));
      case DESCRIBE -> new Describe(readDescription(in.group()));
      case SUBSCRIBE -> new Subscribe(in.list(SignalWire::readWish));
      case LEVEL -> new Level(in.number(), in.numberUpTo(Level.LOUDEST));
      case LEAVE -> new Leave();
      case READY -> new Ready();
      case WELCOME ->
          new Welcome(
              in.number(), in.number(), readName(in), in.flag(), in.flag(), in.numberUpTo(ANY));
      case PRESENT ->
          new Present(in.number(), readName(in), in.flag(), readDescription(in.group()));
      case LEFT -> new Left(in.number());
      case DEMAND -> new Demand(in.number(), (int) in.number());
      case SPEAKERS -> new Speakers(in.list(Reader::number));
      case WITHHELD -> new Withheld(in.number(), in.number(), in.flag());
      case TOKEN -> new Token(JoinLines.checkToken(in.text()));
      case RETRY -> new Retry(in.text().replaceAll("\\p{Cc}", " "));
      case REDIRECT -> new Redirect(readAddress(in));
      case RELAYS -> readRelays(in);
      case PREPARE -> new Prepare(readAddress(in));
      default -> new Unknown();
    };
  }

  private static byte[] sized(String what, byte[] bytes, int least, int most) {
    checkRange("the bytes in " + what, bytes.length, least, most);
    return bytes;
  }

  private static String readName(Reader in) {
    return JoinLines.checkName(in.text());
  }

  private static RelayAddress readAddress(Reader in) {
    return RelayAddress.advertised(in.text(), in.numberUpTo(ANY));
  }

  private static Relays readRelays(Reader in) {
    List<RelayAddress> all = in.list(SignalWire::readAddress);
    return new Relays(List.copyOf(all.subList(0, Math.min(all.size(), Relays.MAX_ADDRESSES))));
  }

  private static Description readDescription(Reader in) {
    String metadata = in.text();
    boolean encrypted = in.flag();
    List<Track> tracks = new ArrayList<>();
    in.list(SignalWire::readTrack).forEach(track -> track.ifPresent(tracks::add));
    return new Description(metadata, encrypted, tracks);
  }

  /** Empty for a kind of track from a later version. */
  private static Optional<Track> readTrack(Reader in) {
    long id = in.number();
    boolean muted = in.flag();
    TrackSpec spec = MediaWire.readSpec(ByteBuffer.wrap(in.bytes()));
    return spec == null ? Optional.empty() : Optional.of(new Track(id, muted, spec));
  }

  private static Wish readWish(Reader in) {
    return new Wish(
        in.number(),
        in.number(),
        MODES.get(in.numberUpTo(MODES.size() - 1)),
        in.numberUpTo(ANY),
        in.numberUpTo(ANY));
  }
}
