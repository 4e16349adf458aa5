package dev.punctual.relay;

import static java.util.Objects.requireNonNull;

import dev.punctual.Counter;
import dev.punctual.DroppedBlock;
import dev.punctual.Server;
import dev.punctual.ServerCounter;
import dev.punctual.relay.internal.RelayCore;
import dev.punctual.relay.internal.Tallies;
import dev.punctual.relay.internal.Tallies.Event;
import dev.punctual.relay.internal.fleet.Membership;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.time.Duration;
import java.util.Locale;
import java.util.function.DoubleSupplier;
import java.util.stream.LongStream;

/**
 * The meters of a relay and its server, for any Micrometer registry. Their names start with {@code
 * punctual.}, and no tag holds a user's text. docs/metrics.md lists them.
 *
 * <pre>{@code
 * new RelayMetrics(relay, server).bindTo(registry);
 * }</pre>
 */
public final class RelayMetrics implements MeterBinder {
  private final Relay relay;
  private final Server server;

  /** The meters of this relay, and of the server that gives it its connections. */
  public RelayMetrics(Relay relay, Server server) {
    this.relay = requireNonNull(relay, "relay");
    this.server = requireNonNull(server, "server");
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    Meters meters = new Meters(registry, relay);
    bindLevels(meters, relay.core);
    bindTraffic(meters, relay.core.tallies);
    bindFrames(meters, relay.core.tallies);
    bindRefusals(meters, relay.core.tallies);
    if (relay.fleet != null) {
      bindFleet(meters, relay.fleet.membership(), relay.core.tallies);
    }
    Timer roundTrips =
        Timer.builder("punctual.round.trip")
            .description("Each connection's round trip, every 5 s")
            .serviceLevelObjectives(
                LongStream.of(5, 10, 25, 50, 100, 200, 400, 800, 1600)
                    .mapToObj(Duration::ofMillis)
                    .toArray(Duration[]::new))
            .register(registry);
    relay.core.tallies.watchRoundTrips(roundTrips::record);
  }

  private void bindLevels(Meters meters, RelayCore core) {
    meters.level("connections", "Connections", of(ServerCounter.CONNECTIONS));
    meters.level("handshakes", "Handshakes under way", of(ServerCounter.HANDSHAKES));
    meters.level("rooms", "Rooms on this relay", () -> core.rooms().size());
    meters.level("participants", "Seats in those rooms", core::participantCount);
    meters.level("memory.budget.bytes", "Memory for blocks", of(ServerCounter.MEMORY_BUDGET_BYTES));
    meters.level("memory.used.bytes", "Of that, in use", of(ServerCounter.MEMORY_USED_BYTES));
    meters.level("overloaded", "1 while it sheds load", () -> core.load.isOverloaded() ? 1 : 0);
    meters.level("videos.shed", "Videos withheld for that", core.load::shedVideos);
    meters.level("loops", "Event loops", of(ServerCounter.EVENT_LOOPS));
    meters.level(
        "loop.busy.ratio",
        "The share of the time for which the loops are awake",
        () -> server.count(ServerCounter.LOOP_BUSY_PERCENT) / 100.0);
    meters.level(
        "loop.lag.seconds",
        "How long work waits for the loop that is furthest behind",
        () -> server.count(ServerCounter.LOOP_LAG_MICROS) / 1e6);
  }

  private static void bindTraffic(Meters meters, Tallies tallies) {
    meters
        .total("sent.bytes", "Bytes sent, with all headers")
        .of(() -> tallies.count(Counter.WIRE_BYTES_SENT));
    meters
        .total("received.bytes", "Bytes of frames and signals received")
        .of(() -> tallies.count(Counter.BYTES_RECEIVED));
    meters
        .total("packets", "Packets; the lost are among the sent")
        .of(() -> tallies.count(Counter.PACKETS_RECEIVED), "kind", "received")
        .of(() -> tallies.count(Counter.PACKETS_SENT), "kind", "sent")
        .of(() -> tallies.count(Counter.PACKETS_LOST), "kind", "lost");
  }

  private static void bindFrames(Meters meters, Tallies tallies) {
    meters
        .total("frames.received", "Frames from callers")
        .of(() -> tallies.count(Event.FRAME_RECEIVED_ON_TIME), "outcome", "on_time")
        .of(() -> tallies.count(Event.FRAME_RECEIVED_LATE), "outcome", "late")
        .of(() -> tallies.count(Event.FRAME_NOT_RECEIVED), "outcome", "dropped");
    meters
        .total("frames.delivered", "Frames that reached callers")
        .of(() -> tallies.count(Event.FRAME_SENT_ON_TIME), "outcome", "on_time")
        .of(() -> tallies.count(Event.FRAME_SENT_LATE), "outcome", "late");
    Total dropped = meters.total("frames.dropped", "Frames given up on their way to callers");
    dropped
        .of(() -> tallies.count(Event.FRAME_THINNED), "cause", "thinned")
        .of(() -> tallies.count(Event.FRAME_SKIPPED), "cause", "skipped");
    for (DroppedBlock.Reason reason : DroppedBlock.Reason.values()) {
      dropped.of(
          () -> tallies.framesDropped(reason), "cause", reason.name().toLowerCase(Locale.ROOT));
    }
  }

  private void bindRefusals(Meters meters, Tallies tallies) {
    meters
        .total("refusals", "Callers turned away")
        .of(of(ServerCounter.REFUSED_SERVER_FULL), "cause", "server_full")
        .of(of(ServerCounter.REFUSED_ADDRESS_FULL), "cause", "address_full")
        .of(of(ServerCounter.REFUSED_FOR_MEMORY), "cause", "memory")
        .of(() -> tallies.count(Event.CALLER_REFUSED), "cause", "denied")
        .of(() -> tallies.count(Event.CALLER_POSTPONED), "cause", "try_again");
    meters
        .total("handshakes.hindered", "Handshakes that met a limit")
        .of(of(ServerCounter.RETRIES_SENT), "action", "retry")
        .of(of(ServerCounter.HANDSHAKES_DEFERRED), "action", "deferred")
        .of(of(ServerCounter.HANDSHAKES_EVICTED), "action", "evicted");
    meters
        .total("memory.shortages", "What was done for lack of memory")
        .of(of(ServerCounter.CLOSED_FOR_MEMORY), "action", "connection_closed")
        .of(of(ServerCounter.SENDS_REFUSED_FOR_MEMORY), "action", "send_refused")
        .of(of(ServerCounter.PACKETS_DROPPED_FOR_MEMORY), "action", "packet_dropped");
  }

  private static void bindFleet(Meters meters, Membership fleet, Tallies tallies) {
    meters.level("fleet.relays", "Relays in the fleet", () -> fleet.relays().size());
    meters.level("fleet.redis.up", "1 while Redis answers", () -> fleet.reachesDirectory() ? 1 : 0);
    meters.level("fleet.draining", "1 while this relay drains", () -> fleet.isDraining() ? 1 : 0);
    meters
        .total("fleet.callers", "Callers whose room was on another relay")
        .of(() -> tallies.count(Event.CALLER_REDIRECTED), "action", "redirected")
        .of(() -> tallies.count(Event.CALLER_BRIDGED), "action", "bridged");
    meters
        .total("fleet.rooms.moved", "Rooms moved to another relay")
        .of(() -> tallies.count(Event.ROOM_MOVED));
  }

  private DoubleSupplier of(ServerCounter counter) {
    return () -> server.count(counter);
  }

  /** A registry holds each meter's owner weakly, so that must be something that lasts. */
  private record Meters(MeterRegistry registry, Object owner) {
    void level(String name, String description, DoubleSupplier value) {
      Gauge.builder("punctual." + name, owner, unused -> value.getAsDouble())
          .description(description)
          .register(registry);
    }

    Total total(String name, String description) {
      return new Total(this, name, description);
    }
  }

  private record Total(Meters meters, String name, String description) {
    Total of(DoubleSupplier value, String... tags) {
      FunctionCounter.builder("punctual." + name, meters.owner(), unused -> value.getAsDouble())
          .description(description)
          .tags(tags)
          .register(meters.registry());
      return this;
    }
  }
}
