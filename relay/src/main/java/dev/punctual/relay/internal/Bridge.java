package dev.punctual.relay.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.CloseReason;
import dev.punctual.internal.media.ThreadSafeSession;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameListener;
import dev.punctual.media.IncomingTrack;
import dev.punctual.media.MediaListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.Playout;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.relay.internal.fleet.Peer;
import dev.punctual.relay.internal.fleet.PeerDialer;
import dev.punctual.rooms.internal.protocol.JoinLines;
import dev.punctual.rooms.internal.protocol.TrackNames;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Takes a caller of the first release, which cannot be redirected, to a room on another relay. It
 * joins there in the caller's name, and passes the tracks on both ways.
 */
final class Bridge implements MediaListener {
  /** A further line of the request to join, so that no caller is bridged in a circle. */
  private static final String MARK = "\nbridged";

  private final RelayCore relay;
  private final MediaSession caller;
  private final Map<List<String>, Pipe> fromCaller = new LinkedHashMap<>();
  private final Map<List<String>, Pipe> fromHolder = new HashMap<>();
  private @Nullable MediaSession holder;
  private Runnable release = () -> {};
  private boolean closed;

  Bridge(RelayCore relay, MediaSession caller) {
    this.relay = relay;
    this.caller = caller;
  }

  static boolean isBridged(byte[] request) {
    String text = new String(request, UTF_8);
    return text.endsWith(MARK) && text.split("\n", 4).length == 4;
  }

  /** A caller's track goes to its inlet, unless the bridge is started. */
  synchronized FrameListener divert(IncomingTrack track, FrameListener inlet) {
    Pipe pipe = new Pipe(track, inlet, fromCaller);
    if (holder != null) {
      pipe.leadTo(holder);
    }
    return pipe;
  }

  void start(JoinLines lines, Peer peer, PeerDialer dialer) throws IOException {
    MediaSession session =
        new ThreadSafeSession(Playout.forwarding(), this, relay.scheduling.clock());
    byte[] request = (new String(lines.toMessage(), UTF_8) + MARK).getBytes(UTF_8);
    session.publish(TrackSpec.data(TrackNames.JOIN)).send(request, 0);
    Runnable dialled = dialer.dial(peer, session.connectionListener());
    synchronized (this) {
      release = dialled;
      holder = session;
      if (closed) {
        close();
      } else {
        fromCaller.values().forEach(pipe -> pipe.leadTo(session));
      }
    }
  }

  /** The caller has gone. */
  synchronized void close() {
    closed = true;
    MediaSession session = holder;
    Runnable then = release;
    if (session != null) {
      RelayCore.tryOn(
          relay.scheduling.closing(),
          () -> {
            session.close();
            then.run();
          });
    }
  }

  @Override
  public synchronized FrameListener onTrack(IncomingTrack track) {
    Pipe pipe = new Pipe(track, frame -> {}, fromHolder);
    pipe.leadTo(caller);
    return pipe;
  }

  @Override
  public void onClosed(CloseReason reason) {
    boolean refused = reason.kind() == CloseReason.Kind.REFUSED;
    caller.refuse((refused ? "" : "lost the relay that has the room: ") + reason.message());
  }

  /** One track, with its requests for key frames and its rate going back the other way. */
  private final class Pipe implements FrameListener, EncoderListener {
    private final IncomingTrack source;
    private final FrameListener inlet;
    private final Map<List<String>, Pipe> byName;
    private volatile @Nullable OutgoingTrack onward;

    Pipe(IncomingTrack source, FrameListener inlet, Map<List<String>, Pipe> byName) {
      this.source = source;
      this.inlet = inlet;
      this.byName = byName;
      // A track's end can be reported after the announcement of the one that replaces it.
      Pipe replaced = byName.put(name(), this);
      if (replaced != null) {
        replaced.closeOnward();
      }
    }

    private List<String> name() {
      return List.of(source.spec().source(), source.spec().name());
    }

    private void closeOnward() {
      OutgoingTrack track = onward;
      if (track != null) {
        track.close();
      }
    }

    void leadTo(MediaSession session) {
      onward = session.publish(source.spec(), this);
    }

    @Override
    public void onFrame(ReceivedFrame frame) {
      OutgoingTrack track = onward;
      if (track == null) {
        inlet.onFrame(frame);
      } else if (!track.forward(frame) && track.spec().kind() == TrackKind.DATA) {
        // It cannot go on with a message missing.
        track.close();
      }
    }

    @Override
    public void onEnded() {
      synchronized (Bridge.this) {
        byName.remove(name(), this);
        closeOnward();
      }
      inlet.onEnded();
    }

    @Override
    public void onTargetRate(long bitsPerSecond) {
      if (source.spec().kind() == TrackKind.VIDEO) {
        source.limitRate(bitsPerSecond);
      }
    }

    @Override
    public void onKeyFrameRequest() {
      source.requestKeyFrame();
    }
  }
}
