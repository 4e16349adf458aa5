package dev.punctual.relay.internal;

import static java.util.Objects.requireNonNull;

import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.media.FrameListener;
import dev.punctual.media.IncomingTrack;
import dev.punctual.media.MediaListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.Playout;
import dev.punctual.relay.Grant;
import dev.punctual.relay.JoinRequest;
import dev.punctual.relay.RefusedException;
import dev.punctual.relay.internal.fleet.Peer;
import dev.punctual.rooms.internal.protocol.Allowance;
import dev.punctual.rooms.internal.protocol.JoinLines;
import dev.punctual.rooms.internal.protocol.RoomLink;
import dev.punctual.rooms.internal.protocol.Signal;
import dev.punctual.rooms.internal.protocol.SignalWire;
import dev.punctual.rooms.internal.protocol.TrackNames;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One connection to the relay: its request to join, its limits, and what it brings to its seat. */
final class Caller implements MediaListener {
  private static final long JOIN_TIMEOUT_MICROS = 10_000_000;
  private static final int MAX_PLAIN_TRACKS = 8;

  /** Each costs every other member two reliable messages, which a slow one must queue. */
  private static final int MAX_PLAIN_ANNOUNCEMENTS = 200;

  /** Eight videos of three layers, and as many again that have not quite ended. */
  private static final int MAX_TRACKS = 48;

  private record Request(JoinLines lines, Connection connection) implements JoinRequest {
    @Override
    public String room() {
      return lines.room();
    }

    @Override
    public String identity() {
      return lines.name();
    }

    @Override
    public String token() {
      return lines.token();
    }

    @Override
    public InetSocketAddress remoteAddress() {
      return connection.remoteAddress();
    }

    @Override
    public String toString() {
      return lines.toString();
    }
  }

  final RoomLink link;
  private final RelayCore relay;
  private final List<Inlet> inlets = new ArrayList<>();

  // Several times what the client allows itself, since a stall delivers its signals in a bunch.
  private final Allowance signals = new Allowance(1000, 512 * 1024, 10);

  /** For the signals that can cost every other member some. */
  private final Allowance changes = new Allowance(60, 512 * 1024, 10);

  private @Nullable Future<?> joinTimeout;
  private @Nullable JoinLines lines;
  private @Nullable Member member;

  /** Only for a plain caller in a fleet. */
  private @Nullable Bridge bridge;

  private int announcements;
  private boolean cameByBridge;
  private boolean speaksSignals;
  private boolean asked;
  private boolean ended;

  Caller(RelayCore relay) {
    this.relay = relay;
    link = new RoomLink(Playout.forwarding(), relay.scheduling.clock(), this, this::onLossy);
  }

  @Override
  public synchronized void onOpen(MediaSession session) {
    joinTimeout = relay.after(JOIN_TIMEOUT_MICROS, this::onJoinTimeout);
  }

  private synchronized void onJoinTimeout() {
    if (ended) {
      link.session().refuse("the request to join was withdrawn");
    } else if (member == null && asked) {
      postpone("the relay could not decide on the request in time");
    } else if (member == null) {
      refuse("no request to join a room came");
    }
  }

  @Override
  public synchronized FrameListener onTrack(IncomingTrack track) {
    if (TrackNames.isData(track.spec(), TrackNames.JOIN)) {
      speaksSignals |= lines == null && TrackNames.carriesSignals(track.spec());
      return message -> onMessage(message.data());
    }
    boolean allowed =
        speaksSignals
            ? inlets.size() < MAX_TRACKS && signals.tryTake(0, relay.nowMicros())
            : inlets.size() < MAX_PLAIN_TRACKS && ++announcements <= MAX_PLAIN_ANNOUNCEMENTS;
    if (!allowed) {
      refuse("too many tracks");
      return frame -> {};
    }
    Inlet inlet = new Inlet(track, this::onEnded);
    inlets.add(inlet);
    inSeat(seat -> seat.feeds.add(inlet));
    return speaksSignals || relay.placement == null ? inlet : bridge().divert(track, inlet);
  }

  private Bridge bridge() {
    if (bridge == null) {
      bridge = new Bridge(relay, link.session());
    }
    return bridge;
  }

  private synchronized void onEnded(Inlet inlet) {
    inlets.remove(inlet);
    inSeat(seat -> seat.feeds.remove(inlet));
  }

  private synchronized void onLossy(byte[] message) {
    if (speaksSignals && member != null) {
      onSignal(message, false);
    }
  }

  private synchronized void onMessage(byte[] message) {
    if (lines == null) {
      try {
        lines = JoinLines.parse(message);
      } catch (IllegalArgumentException e) {
        refuse(String.valueOf(e.getMessage()));
        return;
      }
      if (!speaksSignals) {
        cameByBridge = Bridge.isBridged(message);
        ask(null);
      }
    } else if (speaksSignals) {
      onSignal(message, true);
    }
  }

  private void onSignal(byte[] message, boolean reliable) {
    Signal signal;
    try {
      signal = SignalWire.decode(message);
    } catch (IllegalArgumentException e) {
      refuse("a signal is malformed: " + e.getMessage());
      return;
    }
    boolean change = signal instanceof Signal.Describe || signal instanceof Signal.Level;
    if (!(change ? changes : signals).tryTake(message.length, relay.nowMicros())) {
      refuse("too many messages");
    } else if (signal instanceof Signal.Hello hello) {
      ask(hello);
    } else if (signal instanceof Signal.Leave && member == null) {
      ended = true;
    } else {
      inSeat(seat -> seat.room.onSignal(seat, signal, reliable));
    }
  }

  private void ask(Signal.@Nullable Hello hello) {
    if (asked || ended) {
      return;
    }
    asked = true;
    Request request = new Request(requireNonNull(lines), link.connection().orElseThrow());
    if (!RelayCore.tryOn(relay.scheduling.authorizing(), () -> authorize(request, hello))) {
      postpone("the relay is not taking callers now");
    }
  }

  private void authorize(Request request, Signal.@Nullable Hello hello) {
    try {
      if (request.connection().isOpen()) {
        Grant grant = requireNonNull(relay.settings.authorizer().authorize(request), "the grant");
        takeSeat(new Admission(request.room(), grant, link, hello), relay.placement);
      }
    } catch (RefusedException e) {
      refuse(String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      RelayCore.LOG.warn("A relay's authorizer threw", e);
      postpone("the relay could not check the request");
    }
  }

  /** Given a fleet, it asks that before it opens the room. */
  private synchronized void takeSeat(Admission admission, @Nullable Placement fleet) {
    if (ended) {
      return;
    }
    try {
      member = relay.admit(admission, fleet == null);
    } catch (RefusedException e) {
      refuse(String.valueOf(e.getMessage()));
      return;
    } catch (Seats.Overloaded e) {
      postpone("the relay is overloaded");
      return;
    }
    if (member != null) {
      RelayCore.cancel(joinTimeout);
      inSeat(seat -> inlets.forEach(seat.feeds::add));
    } else if (fleet == null) {
      postpone("the relay is closing");
    } else {
      locateRoom(admission, fleet);
    }
  }

  private void locateRoom(Admission admission, Placement fleet) {
    boolean plain = admission.hello() == null;
    fleet.locate(
        admission.room(),
        plain,
        new Placement.Answer() {
          @Override
          public void onHere() {
            takeSeat(admission, null);
          }

          @Override
          public void onElsewhere(Peer holder) {
            if (plain) {
              bridgeTo(holder, fleet);
            } else {
              redirect(holder);
            }
          }

          @Override
          public void onUnknown(String reason) {
            postpone(reason);
          }
        });
  }

  private synchronized void redirect(Peer holder) {
    if (!ended) {
      ended = true;
      RelayCore.cancel(joinTimeout);
      relay.tallies.add(Tallies.Event.CALLER_REDIRECTED);
      link.openSignals(TrackNames.ANSWER);
      relay.dismiss(link, new Signal.Redirect(holder.address()));
    }
  }

  /** Dials outside the monitor, for which an event loop may be waiting. */
  private void bridgeTo(Peer holder, Placement fleet) {
    Bridge way;
    JoinLines request;
    synchronized (this) {
      if (cameByBridge) {
        refuse("the relays disagree on where the room is");
      }
      if (ended) {
        return;
      }
      RelayCore.cancel(joinTimeout);
      way = bridge();
      request = requireNonNull(lines);
    }
    try {
      way.start(request, holder, fleet.dialer());
      relay.tallies.add(Tallies.Event.CALLER_BRIDGED);
      relay.notice("bridging " + request + " to " + holder.address());
    } catch (IOException e) {
      refuse("cannot reach the relay that has the room: " + e.getMessage());
    }
  }

  /** Acts under the room's lock, unless the seat is gone or a later connection has it. */
  private void inSeat(Consumer<Member> action) {
    if (member != null) {
      synchronized (member.room) {
        if (member.isOn(link)) {
          action.accept(member);
        }
      }
    }
  }

  /** Turns the caller away for good. */
  private synchronized void refuse(String reason) {
    if (end(reason, Tallies.Event.CALLER_REFUSED)) {
      inSeat(seat -> seat.room.expel(seat, reason));
      link.session().refuse(reason);
    }
  }

  /** Turns away a caller that has no seat, and lets it try again. */
  private synchronized void postpone(String reason) {
    if (!speaksSignals) {
      refuse(reason);
    } else if (member == null && end(reason, Tallies.Event.CALLER_POSTPONED)) {
      link.openSignals(TrackNames.ANSWER);
      relay.dismiss(link, new Signal.Retry(reason));
    }
  }

  private boolean end(String reason, Tallies.Event turnedAway) {
    boolean first = !ended;
    ended = true;
    RelayCore.cancel(joinTimeout);
    if (first && member == null) {
      relay.tallies.add(turnedAway);
      relay.report(listener -> listener.onRefused(RelayCore.printable(reason)));
    }
    return first;
  }

  @Override
  public synchronized void onClosed(CloseReason reason) {
    ended = true;
    RelayCore.cancel(joinTimeout);
    if (bridge != null) {
      bridge.close();
    }
    inSeat(seat -> seat.room.onConnectionLost(seat, reason.message()));
  }
}
