package dev.punctual.desktop.internal.game;

import dev.punctual.Client;
import dev.punctual.ConnectionOptions;
import dev.punctual.cli.internal.Address;
import dev.punctual.cli.internal.ConnectionFlags;
import dev.punctual.cli.internal.FallbackOptions;
import dev.punctual.cli.internal.PathOptions;
import dev.punctual.cli.internal.TrustOptions;
import dev.punctual.desktop.internal.play.Desktop;
import dev.punctual.desktop.internal.play.Ending;
import dev.punctual.desktop.internal.play.Metronome;
import dev.punctual.desktop.internal.play.Rehearsal;
import dev.punctual.desktop.internal.play.WorkerPool;
import dev.punctual.media.MediaSession;
import dev.punctual.media.Playout;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Plays the game that a server streams. */
@Command(
    name = "game",
    customSynopsis = "punctual game --to HOST:PORT [OPTIONS]",
    description = {
      "Play the game that 'punctual game-server' streams.",
      "Fly with WASD or the arrows, aim with the mouse, fire with its button or the space bar, and"
          + " leave with Esc. It ends with the latency from input to picture, and the transport's"
          + " part of it."
    },
    footer = {"", "Example:", "  punctual game --to 127.0.0.1:4433 --pin FINGERPRINT"})
@SuppressWarnings("NullAway.Init") // picocli sets the required options.
public final class GameCommand implements Callable<Integer> {
  private static final String HELP = "WASD or arrows fly, the mouse aims and fires, Esc leaves";
  private static final int STATUS_EVERY_SECONDS = 5;

  /** A prime, so that inputs fall at every point of the server's frame. */
  private static final int AUTOPILOT_INPUTS_PER_SECOND = 53;

  @Spec CommandSpec spec;

  @Option(names = "--to", required = true, paramLabel = "HOST:PORT", description = "The server.")
  Address to;

  @Option(names = "--duration", paramLabel = "D", description = "Leave after this long.")
  @Nullable Duration duration;

  @Option(
      names = "--headless",
      description = "Open no window, and let an autopilot play. Pictures are still decoded.")
  boolean headless;

  @Option(
      names = "--time-after",
      paramLabel = "D",
      description = "Leave this much of the start out of the final latencies. Default: 5s.")
  Duration untimed = Duration.ofSeconds(5);

  @Mixin PathOptions paths;
  @Mixin TrustOptions trust;
  @Mixin FallbackOptions fallback;
  @Mixin Rehearsal rehearsal;
  @Mixin ConnectionFlags flags;

  private final Ending ending = new Ending();
  private PrintWriter out;
  private int seconds;

  @Override
  public Integer call() throws IOException, InterruptedException {
    out = new PrintWriter(spec.commandLine().getOut(), true);
    ConnectionOptions options = flags.applyTo(MediaSession.connectionOptions().build());
    Client.Builder builder =
        fallback.applyTo(Client.builder(), to).trust(trust.trust()).options(options);
    paths.applyTo(builder, options);
    Desktop.prepare(headless);
    rehearsal.run(options);

    try (GameWindow window = headless ? null : new GameWindow();
        WorkerPool decoders = WorkerPool.forDecoders();
        Client client = builder.build()) {
      Player.Display display = window != null ? window : (picture, whenShown) -> whenShown.run();
      Player player =
          new Player(new LatencyMeter(untimed.toNanos() / 1000), display, decoders, ending);
      Scoreboard scoreboard = new Scoreboard(player);
      try (MediaSession session = MediaSession.create(Playout.immediate(), player)) {
        client.connect(to.asDestination().host(), to.port(), session.connectionListener());
        if (window != null) {
          playByHand(player, scoreboard, window);
        } else {
          playByAutopilot(player, scoreboard);
        }
      }
      if (player.decoded().pictures() > 0) {
        out.println(scoreboard.summary());
      } else {
        ending.check();
        throw new IOException("no picture came from " + to + "; is it a game server?");
      }
    }
    ending.check();
    return 0;
  }

  private void playByHand(Player player, Scoreboard scoreboard, GameWindow window) {
    window.open(player, ending::quit);
    ending.await(
        duration,
        () -> {
          List<String> lines = new ArrayList<>(scoreboard.recent());
          lines.add(HELP);
          window.setCaption(lines);
        });
  }

  private void playByAutopilot(Player player, Scoreboard scoreboard) {
    int rate = AUTOPILOT_INPUTS_PER_SECOND;
    try (Metronome pilot =
        new Metronome("autopilot", System.nanoTime(), rate, 0, t -> fly(player, t), ending::fail)) {
      ending.await(
          duration,
          () -> {
            if (++seconds % STATUS_EVERY_SECONDS == 0) {
              out.println(seconds + " s  " + String.join("; ", scoreboard.recent()));
            }
          });
    }
  }

  /** Flies in a square, firing all around. */
  private static void fly(Player player, long timeMicros) {
    int[] legs = {Input.LEFT, Input.UP, Input.RIGHT, Input.DOWN};
    double angle = timeMicros / 5e5;
    player.send(
        legs[(int) (timeMicros / 500_000 % legs.length)] | Input.FIRE,
        (float) (0.5 + 0.4 * Math.cos(angle)),
        (float) (0.5 + 0.4 * Math.sin(angle)));
  }
}
