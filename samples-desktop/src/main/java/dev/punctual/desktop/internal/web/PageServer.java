package dev.punctual.desktop.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.punctual.cli.internal.Address;
import java.io.IOException;
import java.io.InputStream;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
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

  /** The JDK's server gives a thread to each request that is arriving, so these bound threads. */
  private static final Map<String, String> LIMITS =
      Map.of(
          "jdk.httpserver.maxConnections", "512",
          "sun.net.httpserver.maxReqTime", "10",
          "sun.net.httpserver.maxRspTime", "30");

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpServer http;
  private final Address asked;
  private final String page;
  private final Address target;
  private final Supplier<String> fingerprint;

  /**
   * Starts to serve.
   *
   * @param target the UDP address; an empty host stands for the page's own
   * @param fingerprint of the certificate that browsers are to trust; empty if an authority signed
   *     it
   */
  PageServer(Address address, String page, Address target, Supplier<String> fingerprint)
      throws IOException {
    asked = address;
    this.page = page;
    this.target = target;
    this.fingerprint = fingerprint;
    LIMITS.forEach(System.getProperties()::putIfAbsent);
    try {
      http = HttpServer.create(address.resolve(), 0);
    } catch (BindException e) {
      throw new BindException("cannot serve the page on " + address + ": " + e.getMessage());
    }
    http.createContext("/", this::answer);
    http.setExecutor(threads);
    http.start();
  }

  String link() {
    InetSocketAddress bound = http.getAddress();
    String host = bound.getAddress().isAnyLocalAddress() ? "localhost" : asked.host();
    return "http://" + new Address(host, bound.getPort()) + "/";
  }

  @Override
  public void close() {
    http.stop(0);
    threads.shutdownNow();
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      String path = String.valueOf(exchange.getRequestURI().getRawPath());
      Matcher file = FILE.matcher(path);
      if (!exchange.getRequestMethod().matches("GET|HEAD")) {
        exchange.getResponseHeaders().set("Allow", "GET, HEAD");
        exchange.sendResponseHeaders(405, -1);
      } else if (path.equals("/")) {
        send(exchange, "text/html", resource("/" + page));
      } else if (path.equals("/server.json")) {
        send(exchange, "application/json", whereToConnect().getBytes(UTF_8));
      } else if (file.matches()) {
        send(exchange, TYPES.getOrDefault(file.group(1), ""), resource(path));
      } else {
        exchange.sendResponseHeaders(404, -1);
      }
    }
  }

  private String whereToConnect() {
    String hash = fingerprint.get();
    return "{\"host\":\"%s\",\"port\":%s,\"fingerprints\":[%s]}"
        .formatted(
            target.host().replaceAll("[\"\\\\]", ""),
            target.port(),
            hash.isEmpty() ? "" : '"' + hash + '"');
  }

  /** Empty if there is none. */
  private static byte[] resource(String path) throws IOException {
    try (InputStream in = PageServer.class.getResourceAsStream("public" + path)) {
      return in == null ? new byte[0] : in.readAllBytes();
    }
  }

  private static void send(HttpExchange exchange, String type, byte[] body) throws IOException {
    Headers headers = exchange.getResponseHeaders();
    headers.set("Content-Type", type + "; charset=utf-8");
    headers.set("Cache-Control", "no-store");
    headers.set("Content-Security-Policy", POLICY);
    headers.set("Referrer-Policy", "no-referrer");
    headers.set("X-Content-Type-Options", "nosniff");
    boolean withBody = body.length > 0 && exchange.getRequestMethod().equals("GET");
    exchange.sendResponseHeaders(body.length > 0 ? 200 : 404, withBody ? body.length : -1);
    if (withBody) {
      exchange.getResponseBody().write(body);
    }
  }
}
