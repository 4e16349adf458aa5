package dev.punctual.rooms;

import static java.time.Duration.ofMillis;

import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Schedule;
import dev.punctual.media.Playout;
import dev.punctual.rooms.internal.client.RoomSettings;
import dev.punctual.rooms.internal.protocol.JoinLines;
import dev.punctual.rooms.internal.sframe.RoomKey;
import dev.punctual.testing.internal.VirtualNetwork;
import dev.punctual.testing.internal.VirtualRelay;

/** A relay in virtual time, and ways to join its room. */
abstract class RoomFixture {
  static final LinkSpec GOOD = LinkSpec.rate(20e6).delay(ofMillis(20));

  VirtualNetwork network = new VirtualNetwork(1);
  VirtualRelay relay = new VirtualRelay(network);

  static LinkSpec slow(Schedule bitsPerSecond) {
    return LinkSpec.rate(bitsPerSecond).delay(ofMillis(20)).queue(ofMillis(300));
  }

  static LinkSpec slow(double bitsPerSecond) {
    return slow(Schedule.of(bitsPerSecond));
  }

  static RoomSettings settings(String name, String token, RoomKey key) {
    return new RoomSettings(
        new JoinLines("room", name, token),
        "",
        key,
        Playout.adaptive(),
        RoomSettings.DEFAULT_PATIENCE);
  }

  ModelCaller join(String name) {
    return join(name, GOOD);
  }

  ModelCaller join(String name, LinkSpec link) {
    return new ModelCaller(network, relay.dialer(link), settings(name, "", null));
  }

  ModelCaller join(RoomSettings settings) {
    return new ModelCaller(network, relay.dialer(GOOD), settings);
  }

  PlainCaller joinPlain(String name, LinkSpec link) {
    return new PlainCaller(network, relay, link, "room\n" + name);
  }

  double now() {
    return network.nowMicros() / 1e6;
  }
}
