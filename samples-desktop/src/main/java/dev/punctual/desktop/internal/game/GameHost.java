package dev.punctual.desktop.internal.game;

import static java.util.Objects.requireNonNull;

import dev.punctual.CloseReason;
import dev.punctual.cli.internal.Failures;
import dev.punctual.desktop.internal.play.Metronome;
import dev.punctual.desktop.internal.play.VideoFormat;
import dev.punctual.media.FrameListener;
import dev.punctual.media.IncomingTrack;
import dev.punctual.media.MediaListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.ReceivedFrame;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The server's end of one player's connection. It runs a game for as long as that lasts. */
final class GameHost implements MediaListener {
  private record Running(GameStream stream, Metronome frames) {}

  private final VideoFormat format;
  private final Semaphore seats;
  private final Consumer<String> log;
  private @Nullable MediaSession session;
  private @Nullable Running running;

  GameHost(VideoFormat format, Semaphore seats, Consumer<String> log) {
    this.format = format;
    this.seats = seats;
    this.log = log;
  }

  @Override
  public void onOpen(MediaSession opened) {
    session = opened;
  }

  /** A game costs much, so it starts only for a peer that shows itself to be a player. */
  @Override
  public FrameListener onTrack(IncomingTrack track) {
    MediaSession open = requireNonNull(session);
    if (running != null) {
      return frame -> {};
    }
    if (!track.spec().name().equals(Input.TRACK)) {
      open.refuse("this is a game server; connect with 'punctual game'");
      return frame -> {};
    }
    if (!seats.tryAcquire()) {
      open.refuse("the server has all the players that it takes");
      return frame -> {};
    }
    GameStream stream = start(open);
    return message -> onInput(stream, message, open);
  }

  private GameStream start(MediaSession open) {
    Consumer<RuntimeException> onFailure = e -> open.refuse("the game failed: " + e.getMessage());
    try {
      GameStream stream = new GameStream(open, format);
      int rate = format.framesPerSecond();
      running =
          new Running(
              stream,
              new Metronome("game", System.nanoTime(), rate, 0, stream::sendFrame, onFailure));
      log.accept("a player joined");
      return stream;
    } catch (RuntimeException e) {
      seats.release();
      onFailure.accept(e);
      throw e;
    }
  }

  private static void onInput(GameStream stream, ReceivedFrame message, MediaSession open) {
    try {
      stream.onInput(Input.parse(message.data()));
    } catch (IllegalArgumentException e) {
      open.refuse(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public void onClosed(CloseReason reason) {
    if (running != null) {
      running.frames.close();
      running.stream.close();
      seats.release();
      log.accept(
          "a player left with "
              + running.stream.world.score
              + " points: "
              + Failures.printable(reason.message()));
    }
  }
}
