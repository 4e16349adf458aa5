package dev.punctual.desktop.internal.relay;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import dev.punctual.Server;
import dev.punctual.cli.internal.Address;
import dev.punctual.desktop.internal.web.HttpPort;
import dev.punctual.relay.Relay;
import dev.punctual.relay.RelayMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Whether a relay serves its metrics and its health. */
final class MetricsOptions {
  /** What {@code /healthz} says. A relay without Redis still carries calls, so it is healthy. */
  enum Health {
    OK(200, "ok"),
    WITHOUT_REDIS(200, "ok, but Redis is away"),
    DRAINING(503, "draining");

    private final int status;
    private final String words;

    Health(int status, String words) {
      this.status = status;
      this.words = words;
    }
  }

  @Option(
      names = "--metrics",
      paramLabel = "HOST:PORT",
      description = "Serve /metrics for Prometheus, and /healthz, here over HTTP.")
  @Nullable Address address;

  /** Starts to serve and prints the link; or gives null, without {@code --metrics}. */
  @Nullable HttpPort serve(Relay relay, Server server, Supplier<Health> health, PrintWriter out)
      throws IOException {
    if (address == null) {
      return null;
    }
    PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    new RelayMetrics(relay, server).bindTo(registry);
    HttpPort port =
        new HttpPort(address, "the metrics", exchange -> answer(exchange, registry, health.get()));
    out.println("metrics at " + port.link() + "metrics");
    return port;
  }

  private static void answer(HttpExchange exchange, PrometheusMeterRegistry registry, Health health)
      throws IOException {
    switch (String.valueOf(exchange.getRequestURI().getRawPath())) {
      case "/metrics" ->
          HttpPort.send(
              exchange, 200, "text/plain; version=0.0.4", registry.scrape().getBytes(UTF_8));
      case "/healthz" ->
          HttpPort.send(
              exchange, health.status, "text/plain", (health.words + "\n").getBytes(UTF_8));
      default -> exchange.sendResponseHeaders(404, -1);
    }
  }
}
