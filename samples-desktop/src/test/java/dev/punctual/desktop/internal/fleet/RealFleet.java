package dev.punctual.desktop.internal.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.Identity;
import dev.punctual.desktop.internal.Main;
import dev.punctual.relay.Tokens;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A Redis and three relays, each a process, set up as docs/deploying.md says. */
final class RealFleet implements AutoCloseable {
  static final String PASSWORD = "the-password-of-redis";
  static final String SECRET = "the-secret-that-signs-the-tokens";

  record Node(Daemon process, int port, int metricsPort) {
    /** The status and the body. */
    String get(String path) {
      return RealFleet.get("http://127.0.0.1:" + metricsPort + path);
    }

    double metric(String name) {
      return get("/metrics")
          .lines()
          .filter(line -> line.startsWith("punctual_" + name + " "))
          .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
          .findFirst()
          .orElseThrow();
    }
  }

  final Identity identity = Identity.selfSigned();
  final Tokens tokens = Tokens.signedWith(SECRET.getBytes(UTF_8));
  final List<Node> nodes = new ArrayList<>();
  final Daemon redis;
  final String url;

  RealFleet(Path folder) throws IOException {
    int redisPort = Daemon.freePort();
    redis = Daemon.redis(folder, redisPort, PASSWORD);
    url = "redis://:" + PASSWORD + "@127.0.0.1:" + redisPort;
    identity.savePem(folder.resolve("relay.pem"), folder.resolve("relay.pem"));
    Files.writeString(folder.resolve("relay.secret"), SECRET);
    Path settings =
        Files.writeString(
            folder.resolve("relay.conf"),
            "cert = relay.pem\nkey = relay.pem\nsecret-file = relay.secret\nredis = " + url);
    for (int i = 0; i < 3; i++) {
      int port = Daemon.freePort();
      int metricsPort = Daemon.freePort();
      String address = "127.0.0.1:" + port;
      List<String> command = new ArrayList<>(punctual());
      command.addAll(List.of("relay", "--settings", settings.toString(), "--listen", address));
      command.addAll(List.of("--advertise", address, "--metrics", "127.0.0.1:" + metricsPort));
      nodes.add(
          new Node(
              new Daemon(folder.resolve(i + ".log"), "listening", command), port, metricsPort));
    }
  }

  /** The packaged jar if the property names it, and otherwise the classes under test. */
  static List<String> punctual() {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String classes = System.getProperty("punctual.jar", System.getProperty("java.class.path"));
    return List.of(
        java, "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", classes, Main.class.getName());
  }

  static String get(String link) {
    try {
      HttpURLConnection http = (HttpURLConnection) URI.create(link).toURL().openConnection();
      int status = http.getResponseCode();
      try (InputStream body = status < 400 ? http.getInputStream() : http.getErrorStream()) {
        return status + "\n" + new String(body.readAllBytes(), UTF_8);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void start() throws IOException, InterruptedException {
    redis.start();
    for (Node node : nodes) {
      node.process().launch();
    }
    for (Node node : nodes) {
      node.process().awaitReady();
    }
  }

  void awaitSize(int relays) throws InterruptedException {
    Daemon.await(
        "each relay knows of " + relays,
        () ->
            nodes.stream()
                .allMatch(
                    node ->
                        node.metric("fleet_relays") == relays
                            && node.metric("fleet_redis_up") == 1));
  }

  /** The one relay that has a room. */
  Node holder() {
    List<Node> holders = nodes.stream().filter(node -> node.metric("rooms") > 0).toList();
    if (holders.size() != 1) {
      throw new AssertionError(holders.size() + " relays have rooms");
    }
    return holders.get(0);
  }

  Node after(Node node) {
    return nodes.get((nodes.indexOf(node) + 1) % nodes.size());
  }

  @Override
  public void close() {
    nodes.forEach(node -> node.process().close());
    redis.close();
  }
}
