package dev.punctual.media;

import dev.punctual.CloseReason;
import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.NetworkEstimate;
import dev.punctual.internal.media.SharedAlarmClock;
import dev.punctual.internal.media.ThreadSafeSession;
import java.util.Optional;

/**
 * The tracks that two ends exchange over one connection. Any thread may call it, and only {@link
 * #close} waits.
 *
 * <pre>{@code
 * Client client = Client.builder().options(MediaSession.connectionOptions().build()).build();
 * MediaSession session = MediaSession.create(Playout.adaptive(), listener);
 * OutgoingTrack camera = session.publish(TrackSpec.conferenceVideo("camera", h264), encoder);
 * client.connect("example.org", 4433, session.connectionListener());
 * camera.send(bytes, presentationMicros, FrameType.KEY);
 * }</pre>
 *
 * <p>A session calls its listeners one at a time, on threads that it shares with other sessions,
 * and never from inside a call of the application's. They may call back into any session. Keep them
 * quick: hand frames to a decoder's own thread. One that throws is logged.
 */
public interface MediaSession extends AutoCloseable {
  /** The ALPN name of connections that carry tracks. */
  String APPLICATION_PROTOCOL = "punctual-media";

  /** The most tracks that each end may have open. */
  int MAX_TRACKS = 256;

  /** The options to build a client or server with. Leave their protocol and polling as they are. */
  static ConnectionOptions.Builder connectionOptions() {
    return ConnectionOptions.builder().applicationProtocol(APPLICATION_PROTOCOL);
  }

  /** A session that starts once its {@link #connectionListener} has a connection. */
  static MediaSession create(Playout playout, MediaListener listener) {
    return new ThreadSafeSession(playout, listener, SharedAlarmClock.INSTANCE);
  }

  /**
   * The listener to connect with, or to return from a server's supplier. It serves one connection
   * and closes any other: to reconnect, make a new session.
   */
  ConnectionListener connectionListener();

  /**
   * Announces a track to the peer, now or when the connection opens. On a session that has ended,
   * the track takes no frames.
   *
   * @throws IllegalArgumentException if an open track has the same source and name
   * @throws IllegalStateException if {@link #MAX_TRACKS} are open
   */
  OutgoingTrack publish(TrackSpec spec, EncoderListener encoder);

  /** Announces a track that has no encoder to steer, such as a data track. */
  default OutgoingTrack publish(TrackSpec spec) {
    return publish(spec, bitsPerSecond -> {});
  }

  /** The latest estimate of the path toward the peer; empty until the connection opens. */
  Optional<NetworkEstimate> estimate();

  /**
   * Turns the peer away: it hears {@link CloseReason.Kind#REFUSED} with these words, cut to 255
   * characters. Its tracks end here at once, and nothing more is taken from it.
   */
  void refuse(String reason);

  /** Waits up to a second for what has been sent to arrive, and closes the connection. */
  @Override
  void close();
}
