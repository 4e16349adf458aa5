package dev.punctual.rooms.internal.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameListener;
import dev.punctual.media.IncomingTrack;
import dev.punctual.media.MediaListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.RoomException;
import dev.punctual.rooms.RoomException.Kind;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import dev.punctual.rooms.internal.protocol.RoomLink;
import dev.punctual.rooms.internal.protocol.Signal;
import dev.punctual.rooms.internal.protocol.SignalWire;
import dev.punctual.rooms.internal.protocol.TrackNames;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** One connection to a relay. Once it has ended, nothing of it reaches the room. */
final class Visit implements MediaListener {
  private static final long ANSWER_TIMEOUT_MICROS = 15_000_000;

  final RelayAddress address;
  final RoomLink link;
  private final RoomClient room;
  private final RoomGuard guard;
  private @Nullable PlainRelay plain;
  private @Nullable Future<?> answerAlarm;
  private boolean started;
  private boolean opened;
  private boolean welcomed;
  private boolean ended;

  /** Starts to connect, but says nothing until {@link #start}. */
  Visit(RoomClient room, RelayAddress address) {
    this.room = room;
    this.address = address;
    guard = room.guard;
    link = new RoomLink(room.settings.playout(), room.dialer.clock(), this, this::onLossy);
    room.dialer.dial(address, link, this::onClosed);
  }

  /** Asks to join, as soon as the connection is open. */
  void start() {
    started = true;
    if (opened) {
      askToJoin();
    } else {
      room.itinerary
          .openWithinMicros()
          .ifPresent(micros -> answerAlarm = guard.after(micros, this::onOpenDue));
    }
  }

  private void onOpenDue() {
    if (!opened && !ended) {
      room.itinerary.onNotOpenInTime();
      fail(Kind.UNREACHABLE, "no answer came from the relay at " + address);
    }
  }

  /** Applies an event from the connection, unless the visit has ended. */
  void apply(Runnable event) {
    guard.onEvent(
        () -> {
          if (!ended) {
            event.run();
          }
        });
  }

  /** Ends the visit. What this returns closes its connection, and waits for that. */
  Runnable end() {
    ended = true;
    RoomGuard.cancel(answerAlarm);
    return link.session()::close;
  }

  /** True if the relay is the first release's, which knows no signals. */
  boolean isPlain() {
    return plain != null;
  }

  boolean isOpen() {
    return link.connection().map(Connection::isOpen).orElse(false);
  }

  /** Sends a signal that the room cannot do without. */
  void send(Signal signal) {
    if (plain == null && !link.send(SignalWire.encode(signal)) && isOpen()) {
      // Later, since the caller is in the middle of a change.
      Future<?> unused =
          guard.after(0, () -> fail(Kind.UNREACHABLE, "the relay does not take signals"));
    }
  }

  /** Announces one layer of a track; null if this relay has no use for it. */
  @Nullable OutgoingTrack publish(
      long trackId, int layer, TrackSpec spec, EncoderListener encoder) {
    String name =
        plain == null ? TrackNames.published(trackId, layer) : PlainRelay.nameOf(spec, layer);
    return name == null ? null : link.session().publish(spec.withName(name), encoder);
  }

  @Override
  public void onOpen(MediaSession session) {
    apply(
        () -> {
          opened = true;
          if (started) {
            askToJoin();
          } else {
            room.signal(new Signal.Ready());
          }
        });
  }

  /** Not before the connection opens, or an attempt that was given up would still take the seat. */
  private void askToJoin() {
    RoomGuard.cancel(answerAlarm);
    link.openSignals(TrackNames.JOIN);
    link.send(room.joinLines().toMessage());
    link.send(SignalWire.encode(room.hello()));
    answerAlarm = guard.after(ANSWER_TIMEOUT_MICROS, this::onAnswerDue);
  }

  private void onAnswerDue() {
    if (!welcomed) {
      fail(Kind.UNREACHABLE, "no answer came to the request to join; is it a relay?");
    }
  }

  @Override
  public FrameListener onTrack(IncomingTrack track) {
    if (!guard.call(() -> started)) {
      return frame -> {};
    }
    TrackSpec spec = track.spec();
    if (spec.source().isEmpty() && TrackNames.isData(spec, TrackNames.ANSWER)) {
      if (TrackNames.carriesSignals(spec)) {
        return message -> apply(() -> onSignal(message.data()));
      }
      PlainRelay relay = new PlainRelay(room.roster);
      apply(() -> plain = relay);
      return answer -> apply(() -> onPlainAnswer(relay, answer));
    }
    if (spec.kind() == TrackKind.DATA) {
      return message -> {};
    }
    Inflow inflow = new Inflow(this, track);
    apply(
        () -> {
          if (plain == null) {
            room.roster.attach(spec.name(), inflow);
          } else {
            plain.add(inflow);
          }
        });
    return inflow;
  }

  void onEnded(Inflow inflow) {
    if (plain != null && isOpen()) {
      plain.remove(inflow);
    }
  }

  private void onPlainAnswer(PlainRelay relay, ReceivedFrame answer) {
    if (room.settings.key() != null) {
      fail(Kind.INCOMPATIBLE, "the relay is too old for end-to-end encryption");
    } else if (!welcomed) {
      welcome(PlainRelay.welcome(new String(answer.data(), UTF_8)));
      relay.start();
    }
  }

  private void onLossy(byte[] message) {
    apply(() -> onSignal(message));
  }

  private void onSignal(byte[] message) {
    Signal signal;
    try {
      signal = SignalWire.decode(message);
    } catch (IllegalArgumentException e) {
      fail(Kind.INCOMPATIBLE, "the relay broke the protocol: " + e.getMessage());
      return;
    }
    if (signal instanceof Signal.Retry retry) {
      fail(Kind.UNREACHABLE, retry.reason());
    } else if (signal instanceof Signal.Redirect redirect && started) {
      room.onRedirect(redirect.to());
    } else if (welcomed) {
      room.onSignal(signal);
    } else if (signal instanceof Signal.Welcome welcome && started) {
      welcome(welcome);
    }
  }

  private void welcome(Signal.Welcome welcome) {
    welcomed = true;
    RoomGuard.cancel(answerAlarm);
    room.onWelcome(this, welcome);
  }

  @Override
  public void onClosed(CloseReason reason) {
    Kind kind =
        switch (reason.kind()) {
          case CERTIFICATE_REJECTED -> Kind.UNTRUSTED;
          case HANDSHAKE_FAILED -> Kind.INCOMPATIBLE;
          // A call that has worked is worth another connection, whatever broke this one.
          case PROTOCOL_ERROR -> guard.call(() -> welcomed) ? Kind.UNREACHABLE : Kind.INCOMPATIBLE;
          default -> link.wasTurnedAway(reason) ? Kind.REFUSED : Kind.UNREACHABLE;
        };
    apply(() -> fail(kind, reason.message()));
  }

  private void fail(Kind kind, String words) {
    if (!ended) {
      room.onLost(this, new RoomException(kind, words));
    }
  }
}
