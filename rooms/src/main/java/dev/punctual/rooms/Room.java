package dev.punctual.rooms;

import static java.util.Objects.requireNonNull;

import dev.punctual.Client;
import dev.punctual.ConnectionOptions;
import dev.punctual.Trust;
import dev.punctual.gcc.RateLimits;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.internal.client.RoomClient;
import dev.punctual.rooms.internal.client.RoomSettings;
import dev.punctual.rooms.internal.client.SocketDialer;
import dev.punctual.rooms.internal.protocol.Description;
import dev.punctual.rooms.internal.protocol.JoinLines;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import dev.punctual.rooms.internal.sframe.RoomKey;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * This participant's place in a call. Any thread may call it, and only {@link #close} waits.
 *
 * <pre>{@code
 * Room room = Room.builder("standup", "ada").token(token)
 *     .join("relay.example.org", 4433, track -> playerFor(track));
 * LocalTrack camera = room.publish(TrackSpec.conferenceVideo("camera", h264), encoder);
 * camera.send(accessUnit, captureMicros, FrameType.KEY);
 * }</pre>
 *
 * <p>After an outage or a relay's restart it reconnects by itself, as the same participant. Its
 * {@link Participant}, {@link LocalTrack} and {@link RemoteTrack} objects stay valid throughout. In
 * a fleet it goes to whichever relay has the room, under the same {@link Trust}.
 */
public interface Room extends AutoCloseable {
  /** The most tracks that a participant may publish. A video's layers count as one. */
  int MAX_TRACKS = Description.MAX_TRACKS;

  /** The largest message. */
  int MAX_MESSAGE_BYTES = 64 * 1024;

  /** Where a room is in its life. */
  enum State {
    /** The relay has not answered yet. */
    JOINING,
    /** In the call. */
    JOINED,
    /** The connection was lost, and a new one is being made. */
    RECONNECTING,
    /** Left, or failed for good. */
    CLOSED
  }

  /**
   * Prepares to join a room. Each name has 1 to 64 characters, none a control character.
   *
   * @param identity who to join as. A signed token's identity takes its place, and an open room
   *     adds a number if it is taken: see {@link #self}.
   */
  static Builder builder(String room, String identity) {
    return new Builder(new JoinLines(room, identity, ""));
  }

  /**
   * A room's default options, to adjust or to build a shared {@link Client} with: up to 8 Mbit/s,
   * and a new connection after 5 s of silence.
   */
  static ConnectionOptions.Builder connectionOptions() {
    return MediaSession.connectionOptions()
        .rateLimits(new RateLimits(30_000, 1_000_000, 8_000_000))
        .idleTimeout(Duration.ofSeconds(5));
  }

  /** The room's name. */
  String name();

  /** Where the room is in its life. */
  State state();

  /** This participant, as the others see it. */
  Participant self();

  /** The others, in the order in which they became known. */
  List<Participant> participants();

  /** Who is speaking, the loudest first. It may include {@link #self}. */
  List<Participant> activeSpeakers();

  /**
   * Offers an audio or video track to the room, until it is closed. A video's encoder is given a
   * rate only while someone watches it.
   *
   * @throws IllegalArgumentException if it is a data track, or an open track has the same name
   * @throws IllegalStateException if {@link #MAX_TRACKS} are open, or this participant may only
   *     watch
   */
  LocalTrack publish(TrackSpec spec, EncoderListener encoder);

  /** Offers a track that has no encoder to steer, such as audio at a fixed rate. */
  default LocalTrack publish(TrackSpec spec) {
    return publish(spec, bitsPerSecond -> {});
  }

  /**
   * Changes this participant's metadata; see {@link Builder#metadata}.
   *
   * @throws IllegalArgumentException if it is too long
   */
  void setMetadata(String metadata);

  /**
   * Sends a copy of a message to everyone else.
   *
   * @return false if it was not sent: the room is not {@link State#JOINED}, this participant may
   *     only watch, or it has been sending more than 200 messages or 128 KiB a second. It may be
   *     offered again.
   * @throws IllegalArgumentException if it is larger than {@link #MAX_MESSAGE_BYTES}
   */
  boolean send(byte[] message, Reliability reliability);

  /** Like {@link #send}, to one participant. False also if that one has left. */
  boolean sendTo(Participant recipient, byte[] message, Reliability reliability);

  /** The connection's figures as of this call. Each track has its own. */
  RoomStats stats();

  /**
   * Makes a new connection now, without waiting for the old one to time out or for the next
   * attempt. Call it when the platform says that the network has changed.
   */
  void reconnect();

  /**
   * Leaves. Unless a listener calls it, it waits for the last messages to arrive, which takes a
   * second at most, and for {@link RoomListener#onClosed}. Closing twice does nothing.
   */
  @Override
  void close();

  /** Joins a {@link Room}. A bad value throws {@link IllegalArgumentException}. */
  final class Builder {
    private JoinLines lines;
    private String metadata = "";
    private @Nullable RoomKey key;
    private Playout playout = Playout.adaptive();
    private Duration patience = RoomSettings.DEFAULT_PATIENCE;
    private @Nullable Trust trust;
    private @Nullable ConnectionOptions options;
    private @Nullable Client client;

    private Builder(JoinLines lines) {
      this.lines = lines;
    }

    /** What the relay asks for, such as a signed token from your own server. Default: none. */
    public Builder token(String token) {
      lines = new JoinLines(lines.room(), lines.name(), token);
      return this;
    }

    /**
     * Text for the others to read, such as a display name or JSON: up to 1,024 bytes of UTF-8. The
     * relay can read it too. Default: empty.
     */
    public Builder metadata(String metadata) {
      this.metadata = Description.checkMetadata(metadata);
      return this;
    }

    /**
     * Encrypts frames and messages from end to end, with SFrame (RFC 9605), so that the relay
     * cannot read them. Only participants with the same key can then be seen, heard and read.
     *
     * @param key at least 16 random bytes, which the application shares by its own means
     */
    public Builder encryptionKey(byte[] key) {
      this.key = new RoomKey(key);
      return this;
    }

    /** When frames are handed over. Default: {@link Playout#adaptive()}. */
    public Builder playout(Playout playout) {
      this.playout = requireNonNull(playout, "playout");
      return this;
    }

    /** How long to keep trying after a connection is lost. Zero never tries. Default: 2 minutes. */
    public Builder reconnectFor(Duration patience) {
      if (patience.isNegative()) {
        throw new IllegalArgumentException("reconnectFor must not be negative: " + patience);
      }
      this.patience = patience;
      return this;
    }

    /** Which relays to believe. Default: {@link Trust#system}. */
    public Builder trust(Trust trust) {
      this.trust = requireNonNull(trust, "trust");
      return this;
    }

    /** The settings of each connection. Start from {@link Room#connectionOptions}, the default. */
    public Builder options(ConnectionOptions options) {
      if (!options.applicationProtocol().equals(MediaSession.APPLICATION_PROTOCOL)
          || options.polling()) {
        throw new IllegalArgumentException("start the options from Room.connectionOptions()");
      }
      this.options = options;
      return this;
    }

    /**
     * Connects through this client, so that many rooms share its threads. It brings its own trust
     * and options, and the room never closes it. Default: a client of the room's own.
     */
    public Builder client(Client client) {
      this.client = requireNonNull(client, "client");
      return this;
    }

    /**
     * Joins, and waits until {@link Room#participants} holds those who are there. The listener may
     * be called before this returns. A first attempt that fails is not repeated.
     *
     * @throws RoomException with the cause; an interrupt gives one too, and stays set
     */
    public Room join(String host, int port, RoomListener listener) throws RoomException {
      RoomClient room = start(host, port, listener);
      room.awaitJoined();
      return room;
    }

    /**
     * Like {@link #join}, but returns at once. The listener hears {@link RoomListener#onJoined} or
     * {@link RoomListener#onFailed}. Tracks may be published meanwhile.
     */
    public Room joinAsync(String host, int port, RoomListener listener) {
      return start(host, port, listener);
    }

    private RoomClient start(String host, int port, RoomListener listener) {
      requireNonNull(listener, "listener");
      if (client != null && (trust != null || options != null)) {
        throw new IllegalArgumentException("a shared client brings its own trust and options");
      }
      ConnectionOptions chosen = options == null ? connectionOptions().build() : options;
      return RoomClient.start(
          new RoomSettings(lines, metadata, key, playout, patience),
          listener,
          new SocketDialer(new RelayAddress(host, port), client, trust, chosen));
    }
  }
}
