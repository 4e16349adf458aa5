package dev.punctual.desktop.internal.call;

import dev.punctual.Client;
import dev.punctual.ConnectionOptions;
import dev.punctual.cli.internal.Address;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.ConnectionFlags;
import dev.punctual.cli.internal.FallbackOptions;
import dev.punctual.cli.internal.OutputFile;
import dev.punctual.cli.internal.PathOptions;
import dev.punctual.cli.internal.TokenOptions;
import dev.punctual.cli.internal.TrustOptions;
import dev.punctual.desktop.internal.codec.CodecException;
import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.play.Desktop;
import dev.punctual.desktop.internal.play.Ending;
import dev.punctual.desktop.internal.play.Rehearsal;
import dev.punctual.desktop.internal.play.VideoFormat;
import dev.punctual.desktop.internal.play.VideoOptions;
import dev.punctual.desktop.internal.play.WorkerPool;
import dev.punctual.gcc.RateLimits;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.RoomException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A participant in a video call. */
@Command(
    name = "call",
    customSynopsis = "punctual call --to HOST:PORT --room NAME [OPTIONS]",
    description = {
      "Join a video call on a relay.",
      "It sends H.264 and Opus, shows and plays the other participants, and ends with a table of"
          + " what it got from each. Close the window or press Ctrl-C to leave."
    },
    footer = {
      "",
      "Example:",
      "  punctual call --to 127.0.0.1:4433 --pin FINGERPRINT --room standup --input talk.mp4"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required options.
public final class CallCommand implements Callable<Integer> {
  private static final int STATUS_EVERY_SECONDS = 5;

  @Spec CommandSpec spec;

  @Option(names = "--to", required = true, paramLabel = "HOST:PORT", description = "The relay.")
  Address to;

  @Option(names = "--room", required = true, paramLabel = "NAME", description = "The room.")
  String room;

  @Option(names = "--name", paramLabel = "NAME", description = "Your name. Default: guest.")
  String name = "guest";

  @Mixin TokenOptions token;
  @Mixin SourceOptions source;

  @Option(
      names = "--record",
      paramLabel = "FILE",
      description = "Save the first other participant's video and audio, as .mkv, .mp4 or .ts.")
  @Nullable Path recordFile;

  @Option(names = "--share-screen", description = "Share the main display from the start.")
  boolean shareScreen;

  @Option(
      names = "--reconnect-for",
      paramLabel = "D",
      description = "How long to keep trying when the relay is lost. Default: 120s.")
  Duration patience = Duration.ofMinutes(2);

  @Option(names = "--duration", paramLabel = "D", description = "Leave after this long.")
  @Nullable Duration duration;

  @Option(names = "--headless", description = "Open no window and play no sound.")
  boolean headless;

  @Mixin VideoOptions video = new VideoOptions("640x360", 30, 1_200_000);
  @Mixin PathOptions paths;
  @Mixin TrustOptions trust;
  @Mixin FallbackOptions fallback;
  @Mixin Rehearsal rehearsal;
  @Mixin ConnectionFlags flags;

  private final Ending ending = new Ending();
  private PrintWriter out;
  private Roster roster;
  private int seconds;

  @Override
  public Integer call() throws IOException, InterruptedException {
    out = new PrintWriter(spec.commandLine().getOut(), true);
    roster = new Roster(out::println);
    Room.Builder joining = roomBuilder();
    VideoFormat format = video.format();
    checkOptions();
    ConnectionOptions options = flags.applyTo(connectionOptions(format));
    Client.Builder clients =
        fallback.applyTo(Client.builder(), to).trust(trust.trust()).options(options);
    paths.applyTo(clients, options);
    Desktop.prepare(headless);

    LongSupplier clockMicros = () -> System.nanoTime() / 1000;
    Follower follower;
    Optional<RoomException> outage;
    try (Sources sources = source.open(format.size(), name, headless, out::println);
        LiveRecording recording =
            recordFile == null ? null : new LiveRecording(recordFile, clockMicros, ending);
        Speaker speaker = headless ? null : openSpeaker();
        CallWindow window = headless ? null : new CallWindow();
        WorkerPool decoders = WorkerPool.forDecoders();
        Client client = clients.build()) {
      rehearsal.run(options);
      follower = recording == null ? null : recording.follower;
      List<Output> outputs =
          Stream.<@Nullable Output>of(roster, follower, speaker, window)
              .filter(Objects::nonNull)
              .toList();
      Call call =
          new Call(
              outputs, decoders, clockMicros, out::println, cause -> ending.fail(explained(cause)));
      try (Room joined = joining.client(client).join(to.asDestination().host(), to.port(), call)) {
        talk(joined, sources, format, window);
        outage = call.outage();
      }
    } catch (RoomException e) {
      throw explained(e);
    } catch (CodecException e) {
      throw new IOException(e.getMessage(), e);
    }
    out.println(roster.summary());
    if (follower != null && recordFile != null) {
      out.println(follower.describe(recordFile));
    }
    ending.check();
    if (outage.isPresent()) {
      throw explained(outage.get());
    }
    return 0;
  }

  /** The connection looks for a few times what the call can use, so that key frames go quickly. */
  static ConnectionOptions connectionOptions(VideoFormat format) {
    long maxRate = Math.max(6_000_000, 4 * format.maxBitsPerSecond());
    return Room.connectionOptions().rateLimits(new RateLimits(30_000, 600_000, maxRate)).build();
  }

  private static IOException explained(RoomException cause) {
    boolean refused = cause.kind() == RoomException.Kind.REFUSED;
    return refused ? new IOException("the relay refused: " + cause.getMessage(), cause) : cause;
  }

  private Room.Builder roomBuilder() {
    try {
      return Room.builder(room, name).token(token.token()).reconnectFor(patience);
    } catch (IllegalArgumentException bad) {
      throw new BadInputException(bad);
    }
  }

  private void checkOptions() {
    if (shareScreen && headless) {
      throw new BadInputException(
          "--share-screen needs a display, so it cannot go with --headless");
    }
    List<@Nullable Path> inUse = new ArrayList<>(trust.files());
    inUse.addAll(token.files());
    inUse.add(source.input);
    OutputFile.check(recordFile, inUse);
  }

  private @Nullable Speaker openSpeaker() {
    Speaker speaker = Speaker.open().orElse(null);
    if (speaker == null) {
      out.println("no sound device was found; playing no sound");
    }
    return speaker;
  }

  private void talk(Room joined, Sources sources, VideoFormat format, @Nullable CallWindow window) {
    out.println("joined " + joined.name() + " as " + joined.self().identity());
    boolean maySend = joined.self().canPublish();
    if (!maySend) {
      out.println("the token allows only watching; sending nothing");
    }
    Consumer<@Nullable Picture> preview = window == null ? picture -> {} : window::showOwn;
    try (Capture capture =
        new Capture(joined, maySend ? sources : Sources.NONE, format, preview, ending)) {
      capture.setSharing(shareScreen && maySend);
      if (window != null) {
        window.open(joined, capture, ending::quit);
      }
      ending.await(duration, () -> report(Roster.ownCaption(joined), window));
    }
  }

  private void report(List<String> ownCaption, @Nullable CallWindow window) {
    seconds++;
    if (window != null) {
      window.setCaptions(ownCaption, roster.captions());
    } else if (seconds % STATUS_EVERY_SECONDS == 0) {
      Map<Remote, List<String>> captions = roster.captions();
      Stream.concat(Stream.of(ownCaption), captions.values().stream())
          .forEach(lines -> out.println(seconds + " s  " + String.join("; ", lines)));
    }
  }
}
