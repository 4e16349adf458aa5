package dev.punctual.benchmarks.internal.relay;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import dev.punctual.Client;
import dev.punctual.benchmarks.internal.measure.ChildJvm;
import dev.punctual.benchmarks.internal.measure.Metronome;
import dev.punctual.internal.loop.Threads;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackKind;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.RoomException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * The load: participants on the public room API, each with a connection and a socket of its own.
 */
public final class Callers implements AutoCloseable {
  public static final int ROOM_SIZE = 4;

  private static final int TICKS_PER_SECOND = 1_000;
  private static final long ORIGIN_NANOS = System.nanoTime();

  public final Frames audio = new Frames();
  public final Frames video = new Frames();

  private record Sender(Room room, int receivers) {}

  private final ChildJvm relay;
  private final Client client;
  private final List<Room> rooms = new ArrayList<>();
  private final List<Sender> senders = new ArrayList<>();
  private final Queue<Source> newSources = new ConcurrentLinkedQueue<>();
  private final Thread ticker = new Thread(this::tick, "sources");
  private volatile boolean closed;

  public Callers(ChildJvm relay) throws IOException {
    this.relay = relay;
    client =
        Client.builder()
            .trust(relay.trust())
            .options(Room.connectionOptions().build())
            .listenerExecutor(Runnable::run)
            .build();
    ticker.start();
  }

  static long nowMicros() {
    return (System.nanoTime() - ORIGIN_NANOS) / 1000;
  }

  /** Fills rooms of four, whose callers are silent until {@link #startSending}. */
  public void joinRooms(int callers) throws RoomException {
    for (int caller = 0; caller < callers; caller++) {
      senders.add(new Sender(join("room-" + caller / ROOM_SIZE, ""), ROOM_SIZE - 1));
    }
  }

  /** Fills one room with a caller and its viewers. */
  public void joinBroadcast(int viewers) throws RoomException {
    senders.add(new Sender(join("broadcast", ""), viewers));
    for (int viewer = 0; viewer < viewers; viewer++) {
      join("broadcast", RelayProcess.VIEWER_TOKEN);
    }
  }

  /** Whether one more caller, who leaves at once, is let in. */
  public boolean letsNewcomerIn() {
    try {
      join("newcomers", "").close();
      return true;
    } catch (RoomException refused) {
      return false;
    }
  }

  /** Starts the senders one after another, over this long. */
  public void startSending(double seconds) {
    Metronome metronome = new Metronome(senders.size() / seconds);
    for (Sender sender : senders) {
      metronome.await();
      newSources.add(Source.microphone(sender.room(), audio, sender.receivers()));
      newSources.add(Source.camera(sender.room(), video, sender.receivers()));
    }
  }

  /** Counts the frames of the next seconds, and waits for that long. */
  public void count(double seconds) throws InterruptedException {
    long fromMicros = nowMicros();
    long untilMicros = fromMicros + (long) (1e6 * seconds);
    audio.count(fromMicros, untilMicros);
    video.count(fromMicros, untilMicros);
    MICROSECONDS.sleep(untilMicros - fromMicros);
  }

  @Override
  public void close() {
    closed = true;
    Threads.join(ticker);
    rooms.forEach(Room::close);
    client.close();
  }

  private Room join(String name, String token) throws RoomException {
    Room room =
        Room.builder(name, "caller-" + rooms.size())
            .token(token)
            .client(client)
            .playout(Playout.immediate())
            .join(
                relay.address().getHostString(),
                relay.address().getPort(),
                track -> track.spec().kind() == TrackKind.AUDIO ? audio : video);
    rooms.add(room);
    return room;
  }

  private void tick() {
    Queue<Source> sources = new PriorityQueue<>(Comparator.comparingLong(each -> each.dueMicros));
    Metronome metronome = new Metronome(TICKS_PER_SECOND);
    while (!closed) {
      metronome.await();
      for (Source source; (source = newSources.poll()) != null; ) {
        sources.add(source);
      }
      long nowMicros = nowMicros();
      while (!sources.isEmpty() && sources.element().dueMicros <= nowMicros) {
        Source source = sources.remove();
        source.sendDueFrame();
        sources.add(source);
      }
    }
  }
}
