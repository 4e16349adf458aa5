package dev.punctual.desktop.internal.call;

import dev.punctual.Client;
import dev.punctual.ConnectionOptions;
import dev.punctual.cli.internal.Address;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.ConnectionFlags;
import dev.punctual.cli.internal.OutputFile;
import dev.punctual.cli.internal.TokenOptions;
import dev.punctual.cli.internal.TrustOptions;
import dev.punctual.desktop.internal.codec.CodecException;
import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.play.DecoderPool;
import dev.punctual.desktop.internal.play.Desktop;
import dev.punctual.desktop.internal.play.Ending;
import dev.punctual.desktop.internal.play.Rehearsal;
import dev.punctual.desktop.internal.play.VideoFormat;
import dev.punctual.desktop.internal.play.VideoOptions;
import dev.punctual.desktop.internal.relay.Join;
import dev.punctual.gcc.RateLimits;
import dev.punctual.media.MediaSession;
import dev.punctual.media.Playout;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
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

  @Option(names = "--duration", paramLabel = "D", description = "Leave after this long.")
  @Nullable Duration duration;

  @Option(names = "--headless", description = "Open no window and play no sound.")
  boolean headless;

  @Mixin VideoOptions video = new VideoOptions("640x360", 30, 1_200_000);
  @Mixin TrustOptions trust;
  @Mixin Rehearsal rehearsal;
  @Mixin ConnectionFlags flags;

  private final Ending ending = new Ending();
  private PrintWriter out;
  private int seconds;

  @Override
  public Integer call() throws IOException, InterruptedException {
    out = new PrintWriter(spec.commandLine().getOut(), true);
    Join join = join();
    VideoFormat format = video.format();
    List<@Nullable Path> inUse = new ArrayList<>(trust.files());
    inUse.addAll(token.files());
    inUse.add(source.input);
    OutputFile.check(recordFile, inUse);
    ConnectionOptions options = flags.applyTo(connectionOptions(format));
    Client.Builder client = Client.builder().trust(trust.trust()).options(options);
    Desktop.prepare(headless);

    Roster roster = new Roster(out::println);
    try (Sources sources = source.open(format.size(), name, headless, out::println);
        Recorder recorder = newRecorder();
        Speaker speaker = headless ? null : openSpeaker();
        CallWindow window = headless ? null : new CallWindow()) {
      rehearsal.run(options);
      List<Output> outputs =
          Stream.<@Nullable Output>of(roster, recorder, speaker, window)
              .filter(Objects::nonNull)
              .toList();
      try (DecoderPool decoders = new DecoderPool();
          Client connector = client.build()) {
        Call call = new Call(join, outputs, decoders, ending);
        try (MediaSession session = MediaSession.create(Playout.adaptive(), call)) {
          connector.connect(to.asDestination().host(), to.port(), session.connectionListener());
          talk(session, call.awaitName(), sources, format, roster, window);
        }
        call.awaitClosed();
      }
      out.println(roster.summary());
      if (recorder != null) {
        out.println(recorder.describe());
      }
    } catch (CodecException e) {
      throw new IOException(e.getMessage(), e);
    }
    ending.check();
    return 0;
  }

  /** The connection looks for a few times what the call can use, so that key frames go quickly. */
  static ConnectionOptions connectionOptions(VideoFormat format) {
    long maxRate = Math.max(2_000_000, 4 * format.maxBitsPerSecond());
    return MediaSession.connectionOptions()
        .rateLimits(new RateLimits(30_000, 600_000, maxRate))
        .build();
  }

  private Join join() {
    try {
      return new Join(room, name, token.token());
    } catch (IllegalArgumentException bad) {
      throw new BadInputException(bad);
    }
  }

  private @Nullable Recorder newRecorder() {
    try {
      return recordFile == null ? null : new Recorder(recordFile, ending::fail);
    } catch (CodecException bad) {
      throw new BadInputException(bad);
    }
  }

  private @Nullable Speaker openSpeaker() {
    Speaker speaker = Speaker.open().orElse(null);
    if (speaker == null) {
      out.println("no sound device was found; playing no sound");
    }
    return speaker;
  }

  private void talk(
      MediaSession session,
      String ownName,
      Sources sources,
      VideoFormat format,
      Roster roster,
      @Nullable CallWindow window) {
    out.println("joined " + room + " as " + ownName);
    if (window != null) {
      window.open(room + " - Punctual call", ending::quit);
    }
    Consumer<Picture> preview = window == null ? picture -> {} : window::showOwn;
    try (Capture capture = new Capture(session, sources, format, preview, ending)) {
      ending.await(
          duration,
          () ->
              report(Roster.ownCaption(ownName, session.estimate().orElseThrow()), roster, window));
    }
  }

  private void report(List<String> ownCaption, Roster roster, @Nullable CallWindow window) {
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
