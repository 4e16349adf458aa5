package dev.punctual.desktop.internal;

import static dev.punctual.desktop.internal.CommandRun.finish;
import static dev.punctual.desktop.internal.CommandRun.rows;
import static dev.punctual.desktop.internal.CommandRun.start;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.punctual.Identity;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BlockCommandsTest {
  private static final String RECEIVE = "receive --no-warm-up --listen 127.0.0.1:0";

  @TempDir Path folder;
  private Path blocks;
  private Path sent;
  private Path received;

  @BeforeEach
  void writeBlocks() throws IOException {
    blocks =
        Files.writeString(
            folder.resolve("priority-1-ddl-60-.csv"), "0,30000\n0.05,1\n0.1,5000.5\n");
    sent = folder.resolve("sent.csv");
    received = folder.resolve("received.csv");
  }

  @Test
  void replayThroughALossyLinkGivesMatchingLogs() throws IOException {
    long startMicros = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    try (CommandRun receiver = start(RECEIVE, "--once --log", received);
        CommandRun link =
            start(
                "link --listen 127.0.0.1:0 --rate 20M --delay 10ms --loss 5% --to",
                receiver.address())) {
      CommandRun replay =
          finish(
              "replay --no-warm-up --to",
              link.address(),
              "--pin",
              receiver.fingerprint(),
              "--log",
              sent,
              blocks);

      assertThat(replay.status()).as(replay.err()).isZero();
      assertThat(replay.out()).contains("100.0%");
      assertThat(receiver.status()).as(receiver.err()).isZero();
    }

    assertThat(Files.readAllLines(sent))
        .first()
        .isEqualTo("id,time_us,size,priority,deadline_us,crc32,outcome");
    Map<String, List<String>> arrivals =
        rows(received).stream().collect(Collectors.toMap(row -> row.get(0), row -> row));
    assertThat(rows(sent))
        .map(row -> row.get(0) + " " + row.subList(2, 5) + " " + row.get(6))
        .containsExactlyInAnyOrder(
            "0 [30000, 1, 60000000] delivered",
            "1 [1, 1, 60000000] delivered",
            "2 [5001, 1, 60000000] delivered");
    for (List<String> row : rows(sent)) {
      List<String> arrival = arrivals.get(row.get(0));
      assertThat(arrival.subList(2, 6)).isEqualTo(row.subList(2, 6));
      assertThat(arrival.get(6)).isEqualTo("received");
      assertThat(Long.parseLong(row.get(1)))
          .isBetween(startMicros, Long.parseLong(arrival.get(1)) - 10_000);
    }
  }

  @Test
  void blockThatCannotMakeItIsDroppedHereAndCancelledThere() throws IOException {
    Path hopeless = Files.writeString(folder.resolve("ddl-0.001-.csv"), "0,2000000\n");
    try (CommandRun receiver = start(RECEIVE, "--once --log", received)) {
      CommandRun replay =
          finish(
              "replay --no-warm-up --insecure --to",
              receiver.address(),
              "--log",
              sent,
              hopeless,
              blocks);

      assertThat(replay.status()).as(replay.err()).isZero();
      assertThat(receiver.status()).isZero();
    }

    assertThat(rows(sent))
        .filteredOn(row -> row.get(0).equals("0"))
        .map(row -> row.get(6))
        .containsExactly("dropped");
    assertThat(rows(received))
        .filteredOn(row -> row.get(0).equals("0"))
        .map(row -> row.subList(5, 7))
        .containsExactly(List.of("", "cancelled"));
  }

  @Test
  void syntheticSendsABlockAFrameAtItsTargetOverIpv6WithACaFile() throws IOException {
    Path cert = folder.resolve("cert.pem");
    Path key = folder.resolve("key.pem");
    Identity.selfSigned("::1").savePem(cert, key);
    try (CommandRun receiver =
        start("receive --no-warm-up --listen [::1]:0 --cert", cert, "--key", key)) {
      CommandRun synthetic =
          finish(
              "synthetic --duration 500ms --fps 100 --deadline 30s --min-rate 800k --start-rate 800k",
              "--max-rate 800k --to",
              receiver.address(),
              "--ca",
              cert,
              "--log",
              sent);

      assertThat(synthetic.status()).as(synthetic.err()).isZero();
    }

    assertThat(rows(sent)).hasSize(50).allMatch(row -> row.get(6).equals("delivered"));
    assertThat(rows(sent).stream().mapToInt(row -> Integer.parseInt(row.get(2))).sum())
        .isCloseTo(50_000, withinPercentage(5));
  }

  @Test
  void untrustedServerFailsAndLeavesAnOldLogAlone() throws IOException {
    Files.writeString(sent, "precious");
    try (CommandRun receiver = start(RECEIVE)) {
      for (String trust : List.of("--no-warm-up", "--no-warm-up --pin " + "ab".repeat(32))) {
        CommandRun replay = finish("replay --to", receiver.address(), trust, "--log", sent, blocks);

        assertThat(replay.status()).isEqualTo(1);
        assertThat(replay.err()).contains("certificate").hasLineCount(1);
      }
    }
    assertThat(sent).hasContent("precious");
  }

  @Test
  void silentServerAndPortInUseFailInWords() throws IOException {
    Files.writeString(received, "precious");
    try (DatagramSocket silent = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      String address = "127.0.0.1:" + silent.getLocalPort();
      CommandRun replay =
          finish("replay --no-warm-up --insecure --handshake-timeout 200ms --to", address, blocks);
      CommandRun receive = finish("receive --listen", address, "--log", received);

      assertThat(List.of(replay.status(), receive.status())).containsOnly(1);
      assertThat(replay.err()).hasLineCount(1).doesNotContain("Exception");
      assertThat(receive.err()).contains("in use").hasLineCount(1);
    }
    assertThat(received).hasContent("precious");
  }

  @Test
  void receiverThatLeavesFailsTheSender() throws Exception {
    Path longRun = Files.writeString(folder.resolve("ddl-60-.csv"), "0,100\n3600,100\n");
    CommandRun replay;
    try (CommandRun receiver = start(RECEIVE)) {
      replay =
          start("replay --no-warm-up --insecure --to", receiver.address(), "--log", sent, longRun);
      CommandRun.awaitRows(sent, 1);
    }

    assertThat(replay.status()).isEqualTo(1);
    assertThat(replay.err()).contains("ended early");
    assertThat(rows(sent)).hasSize(1);
  }

  @Test
  void blockTooLargeForTheReceiverIsBadInput() {
    try (CommandRun receiver = start(RECEIVE, "--max-block 10kB")) {
      CommandRun replay =
          finish("replay --no-warm-up --insecure --to", receiver.address(), "--log", sent, blocks);

      assertThat(replay.status()).isEqualTo(2);
      assertThat(replay.err()).contains("at most 10000");
      assertThat(sent).doesNotExist();
    }
  }
}
