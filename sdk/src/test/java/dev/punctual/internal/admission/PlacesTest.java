package dev.punctual.internal.admission;

import static dev.punctual.internal.admission.Places.Verdict.ACCEPT;
import static dev.punctual.internal.admission.Places.Verdict.ADDRESS_FULL;
import static dev.punctual.internal.admission.Places.Verdict.DEFER;
import static dev.punctual.internal.admission.Places.Verdict.RETRY;
import static dev.punctual.internal.admission.Places.Verdict.SERVER_FULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.ConnectionOptions;
import dev.punctual.ServerCounter;
import dev.punctual.internal.admission.Places.Place;
import dev.punctual.internal.runtime.ServerCounts;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PlacesTest {
  private static final Source OFFICE = source(1);
  private static final Source HOME = source(2);
  private static final Source THIRD = source(3);

  private final ServerCounts counts = new ServerCounts();
  private final Places places = new Places(new Limits(40, 20, 16, 0), counts);
  private final List<Place> evicted = new ArrayList<>();
  private long nowMicros;

  @Test
  void anAddressAtItsLimitIsRefusedAndOthersAreNot() {
    open(OFFICE, 20);

    assertThat(places.decide(OFFICE, true, nowMicros)).isEqualTo(ADDRESS_FULL);
    open(HOME, 20);
    assertThat(places.decide(THIRD, true, nowMicros)).isEqualTo(SERVER_FULL);
    assertThat(evicted).isEmpty();
  }

  @Test
  void aClosedConnectionCountsUntilItIsReleased() {
    Place last = open(OFFICE, 20);

    last.onEnded(nowMicros);
    assertThat(places.decide(OFFICE, true, nowMicros)).isEqualTo(DEFER);
    nowMicros += Places.CLOSING_MICROS;
    assertThat(places.decide(OFFICE, true, nowMicros)).isEqualTo(ADDRESS_FULL);

    last.release();
    last.release();
    assertThat(places.decide(OFFICE, true, nowMicros)).isEqualTo(ACCEPT);
    assertThat(counts.get(ServerCounter.CONNECTIONS)).isEqualTo(19);
  }

  @Test
  void anOfficeThatArrivesAtOnceWaitsItsTurn() {
    Place first = greet(OFFICE, 7);
    Place halfAHello = start(OFFICE);

    assertThat(places.decide(OFFICE, true, nowMicros)).isEqualTo(DEFER);
    assertThat(places.decide(HOME, true, nowMicros)).isEqualTo(ACCEPT);
    halfAHello.onHello();
    first.onOpen();
    assertThat(places.decide(OFFICE, true, nowMicros)).isEqualTo(ACCEPT);
    assertThat(evicted).isEmpty();
  }

  @Test
  void aStalledHandshakeYieldsOnlyToAProvenAddress() {
    Place oldest = greet(OFFICE, 8);
    nowMicros += Places.STALLED_MICROS;

    assertThat(places.decide(OFFICE, false, nowMicros)).isEqualTo(RETRY);
    assertThat(evicted).isEmpty();
    assertThat(places.decide(OFFICE, true, nowMicros)).isEqualTo(ACCEPT);
    assertThat(evicted).containsExactly(oldest);
  }

  @Test
  void theBusiestAddressYieldsToAQuietOne() {
    greet(HOME, 7);
    Place oldestOfBusiest = greet(OFFICE, 8);
    greet(THIRD, 1);

    assertThat(places.decide(HOME, true, nowMicros)).isEqualTo(DEFER);
    assertThat(places.decide(source(4), true, nowMicros)).isEqualTo(ACCEPT);
    assertThat(evicted).containsExactly(oldestOfBusiest);
  }

  @Test
  void manyAddressesThatSayNoHelloKeepNobodyOut() {
    Place honest = greet(HOME, 1);
    for (int address = 100; address < 1_000; address++) {
      start(source(address));
    }

    assertThat(evicted).hasSize(900 - 15).doesNotContain(honest);
    assertThat(counts.get(ServerCounter.HANDSHAKES)).isEqualTo(16);
  }

  @Test
  void failedHandshakesCountTowardsRetryForAWhile() {
    for (int address = 100; address < 108; address++) {
      assertThat(places.decide(source(address), false, nowMicros)).isEqualTo(ACCEPT);
      start(source(address)).onEnded(nowMicros);
    }

    assertThat(places.decide(HOME, false, nowMicros)).isEqualTo(RETRY);
    nowMicros += Places.FAILURE_COUNTS_MICROS + 1;
    assertThat(places.decide(HOME, false, nowMicros)).isEqualTo(ACCEPT);
    assertThat(counts.get(ServerCounter.CONNECTIONS)).isZero();
  }

  @Test
  void anIpv6NetworkIsOneAddress() throws Exception {
    Source host = Source.of(InetAddress.getByName("2001:db8:0:1::1"));

    assertThat(Source.of(InetAddress.getByName("2001:db8:0:1:ffff::2"))).isEqualTo(host);
    assertThat(Source.of(InetAddress.getByName("2001:db8:0:2::1"))).isNotEqualTo(host);
    assertThat(Source.of(InetAddress.getByName("::ffff:192.0.2.1")))
        .isEqualTo(Source.of(InetAddress.getByName("192.0.2.1")))
        .isNotEqualTo(Source.of(InetAddress.getByName("192.0.2.2")));
  }

  @Test
  void aFloodInTheLineDelaysAnotherAddressByOneTurn() {
    WaitingLine<String> line = new WaitingLine<>();
    for (int flooder = 100; flooder < 110; flooder++) {
      while (line.hasRoom(source(flooder), 1200)) {
        line.add(source(flooder), "flood", 1200);
      }
    }
    assertThat(line.hasRoom(HOME, 1200)).isTrue();
    line.add(HOME, "honest", 1200);

    List<String> order = new ArrayList<>();
    for (String next = line.poll(); next != null; next = line.poll()) {
      order.add(next);
    }
    assertThat(order.indexOf("honest")).isEqualTo(10);
    assertThat(order).hasSizeLessThanOrEqualTo(WaitingLine.MAX_BYTES / 1200);
  }

  @Test
  void newClientsWaitForABusyLoopAndNotForAnIdleOne() {
    HandshakePace pace = new HandshakePace();
    pace.onTurn(0, 2_000);
    assertThat(pace.allowsTurn(2_010)).isTrue();

    pace.onTurn(2_010, 4_010);
    assertThat(pace.allowsTurn(7_000)).isFalse();
    assertThat(pace.allowsTurn(10_010)).isTrue();
  }

  @Test
  void theDefaultsFollowTheHeap() {
    ConnectionOptions usual = ConnectionOptions.defaults();

    assertThat(Limits.defaultMemoryBytes(4L << 30, usual)).isEqualTo(1 << 30);
    assertThat(Limits.defaultMemoryBytes(48 << 20, usual)).isEqualTo(24 << 20);
    assertThat(Limits.defaultMaxConnections(Long.MAX_VALUE)).isEqualTo(4096);
    assertThat(Limits.defaultPerAddress(Limits.defaultMaxConnections(128 << 20))).isEqualTo(1024);
  }

  /** Returns the last of the connections. */
  private Place open(Source source, int count) {
    Place place = null;
    for (int made = 0; made < count; made++) {
      place = start(source);
      place.onOpen();
    }
    return place;
  }

  /** Returns the first of the handshakes. */
  private Place greet(Source source, int count) {
    Place first = start(source);
    first.onHello();
    for (int made = 1; made < count; made++) {
      start(source).onHello();
    }
    return first;
  }

  private Place start(Source source) {
    assertThat(places.decide(source, true, nowMicros)).isEqualTo(ACCEPT);
    Place place = places.take(source, nowMicros);
    place.evictWith(() -> evicted.add(place));
    return place;
  }

  private static Source source(int number) {
    return new Source(false, number);
  }
}
