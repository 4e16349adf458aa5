package dev.punctual.desktop.internal.game;

import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.ConnectionFlags;
import dev.punctual.cli.internal.IdentityWatch;
import dev.punctual.cli.internal.ListenOptions;
import dev.punctual.desktop.internal.play.Desktop;
import dev.punctual.desktop.internal.play.Rehearsal;
import dev.punctual.desktop.internal.play.VideoFormat;
import dev.punctual.desktop.internal.play.VideoOptions;
import dev.punctual.desktop.internal.web.PageServer;
import dev.punctual.desktop.internal.web.WebOptions;
import dev.punctual.media.MediaSession;
import dev.punctual.media.Playout;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Renders a game for each player, and streams it. */
@Command(
    name = "game-server",
    customSynopsis = "punctual game-server --listen HOST:PORT [--web HOST:PORT] [OPTIONS]",
    description = {
      "Render a small game and stream it to 'punctual game', or to a browser.",
      "Once ready, it prints a line that starts with 'listening' and ends with the fingerprint to"
          + " give to a client's --pin. It needs no display."
    },
    footer = {"", "Example:", "  punctual game-server --listen 127.0.0.1:4433 --size 1280x720"})
@SuppressWarnings("NullAway.Init") // picocli sets the mixins.
public final class GameServerCommand implements Callable<Integer> {
  private static final int MOST_PLAYERS = 64;

  @Spec CommandSpec spec;

  @Mixin ListenOptions listen;
  @Mixin WebOptions web;

  @Option(
      names = "--max-players",
      paramLabel = "N",
      description = "Each has a game and an encoder of their own. Default: 4.")
  int maxPlayers = 4;

  @Mixin VideoOptions video = new VideoOptions("960x540", 60, 8_000_000);

  @Mixin Rehearsal rehearsal;
  @Mixin ConnectionFlags flags;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (maxPlayers < 1 || maxPlayers > MOST_PLAYERS) {
      throw new BadInputException("--max-players must be from 1 to " + MOST_PLAYERS);
    }
    VideoFormat format = video.format();
    web.prepare(listen);
    Identity identity = listen.identity();
    ConnectionOptions options = flags.applyTo(MediaSession.connectionOptions().build());
    Desktop.prepare(true);
    rehearsal.run(options);

    PrintWriter out = new PrintWriter(spec.commandLine().getOut(), true);
    Semaphore seats = new Semaphore(maxPlayers);
    Supplier<ConnectionListener> newPlayer =
        () ->
            MediaSession.create(Playout.immediate(), new GameHost(format, seats, out::println))
                .connectionListener();
    try (Server server =
            web.applyTo(listen.server(identity), out)
                .options(options)
                .listen(listen.address(), newPlayer);
        IdentityWatch renewal = listen.watch(identity, server::setIdentity, spec.commandLine());
        PageServer page = web.serve("game.html", server, listen, identity, out)) {
      out.println(ListenOptions.readyLine(server, identity));
      new CountDownLatch(1).await();
    } catch (InterruptedException stopped) {
      // This is how a server is meant to end.
    }
    return 0;
  }
}
