package dev.punctual.desktop.internal;

import static dev.punctual.desktop.internal.CommandRun.finish;
import static dev.punctual.desktop.internal.CommandRun.rows;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LabCommandsTest {
  @TempDir Path folder;

  @Test
  void simulateLogsEveryBlockInVirtualTime() throws IOException {
    Path network = write("net<b>.txt", "0,0.5,0,0.03\n");
    Path blocks = write("video.csv", "0,1000\n100,2000000\n101,1000\n");
    Path log = folder.resolve("log.csv");
    Path report = folder.resolve("report.html");

    CommandRun run =
        finish(
            "simulate --network", network, "--queue 300ms --log", log, "--report", report, blocks);

    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.out()).contains("66.7% of blocks on time");
    assertThat(Files.readAllLines(log))
        .first()
        .isEqualTo("id,time_us,size,priority,deadline_us,crc32,outcome,arrived_us");
    List<List<String>> rows = rows(log);
    assertThat(rows.get(0)).startsWith("0", "0", "1000", "2", "200000").contains("delivered");
    assertThat(Long.parseLong(rows.get(0).get(7))).isBetween(32_000L, 60_000L);
    assertThat(rows.get(1)).startsWith("1", "100000000", "2000000").endsWith("dropped", "");
    assertThat(report).content().contains("<svg", "net&lt;b&gt;.txt", "1 never arrived");
  }

  @Test
  void seedDecidesTheRun() throws IOException {
    Path network = write("lossy.txt", "0,1,0.2,0.02\n");
    Path blocks = write("blocks.csv", "0,20000\n0.1,20000\n0.2,20000\n");
    for (String name : List.of("1a", "1b", "2a")) {
      finish(
          "simulate --network",
          network,
          "--seed",
          name.charAt(0),
          "--log",
          folder.resolve(name),
          blocks);
    }

    assertThat(rows(folder.resolve("1a")))
        .isEqualTo(rows(folder.resolve("1b")))
        .isNotEqualTo(rows(folder.resolve("2a")));
  }

  @Test
  void challengeScoresEveryPolicyInOneTable() throws IOException {
    write("scenario_1/blocks/audio.csv", "0,100\n1,100\n2,100\n");
    write("scenario_1/networks/flat.txt", "0,1,0,0.02\n");

    CommandRun run = finish("challenge", folder);

    assertThat(run.out().replaceAll(" +", " ").lines())
        .startsWith("case default blend priority deadline fifo all on time")
        .endsWith("mean 2.0 2.0 2.0 2.0 2.0 2.0");
  }

  @Test
  void demoRunsOnRealSocketsAndWritesItsReport() {
    Path report = folder.resolve("demo.html");

    CommandRun run = finish("demo --no-warm-up --duration 1500ms --report", report);

    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.out()).containsPattern("0 audio +75 ").containsPattern("1 video +45 ");
    assertThat(report).content().contains("capacity", "Queue delay", "Latency of video");
  }

  private Path write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), text);
  }
}
