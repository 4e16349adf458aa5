package dev.punctual.desktop.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import dev.punctual.cli.internal.Address;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves a page from the jar over HTTP, with {@code server.json}, which says where to connect. */
public final class PageServer implements AutoCloseable {
  private static final Pattern FILE = Pattern.compile("/(?:js/)?[a-z-]+\\.(css|js|svg)");
  private static final Map<String, String> TYPES =
      Map.of("css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");
  private static final String POLICY =
      "default-src 'self'; connect-src 'self' https:; base-uri 'none'; frame-ancestors 'self'";

  private final HttpPort http;
  private final String page;
  private final Address target;
  private final Supplier<List<String>> fingerprints;

  /**
   * Starts to serve.
   *
   * @param target the UDP address; an empty host stands for the page's own
   * @param fingerprints of the certificates that browsers are to trust; none if an authority signed
   *     them
   */
  PageServer(Address address, String page, Address target, Supplier<List<String>> fingerprints)
      throws IOException {
    this.page = page;
    this.target = target;
    this.fingerprints = fingerprints;
    http = new HttpPort(address, "the page", this::answer);
  }

  String link() {
    return http.link();
  }

  @Override
  public void close() {
    http.close();
  }

  private void answer(HttpExchange exchange) throws IOException {
    String path = String.valueOf(exchange.getRequestURI().getRawPath());
    Matcher file = FILE.matcher(path);
    if (path.equals("/")) {
      send(exchange, "text/html", resource("/" + page));
    } else if (path.equals("/server.json")) {
      send(exchange, "application/json", whereToConnect().getBytes(UTF_8));
    } else if (file.matches()) {
      send(exchange, TYPES.getOrDefault(file.group(1), ""), resource(path));
    } else {
      exchange.sendResponseHeaders(404, -1);
    }
  }

  private String whereToConnect() {
    return "{\"host\":\"%s\",\"port\":%s,\"fingerprints\":[%s]}"
        .formatted(
            target.host().replaceAll("[\"\\\\]", ""),
            target.port(),
            fingerprints.get().stream().map(hash -> '"' + hash + '"').collect(joining(",")));
  }

  /** Empty if there is none. */
  private static byte[] resource(String path) throws IOException {
    try (InputStream in = PageServer.class.getResourceAsStream("public" + path)) {
      return in == null ? new byte[0] : in.readAllBytes();
    }
  }

  private static void send(HttpExchange exchange, String type, byte[] body) throws IOException {
    Headers headers = exchange.getResponseHeaders();
    headers.set("Content-Security-Policy", POLICY);
    headers.set("Referrer-Policy", "no-referrer");
    headers.set("X-Content-Type-Options", "nosniff");
    HttpPort.send(exchange, body.length > 0 ? 200 : 404, type, body);
  }
}
