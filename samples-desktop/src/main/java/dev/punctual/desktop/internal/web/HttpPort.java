package dev.punctual.desktop.internal.web;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import dev.punctual.cli.internal.Address;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A small HTTP server that answers GET and HEAD. */
public final class HttpPort implements AutoCloseable {
  /** The JDK's server gives a thread to each request that is arriving, so these bound threads. */
  private static final Map<String, String> LIMITS =
      Map.of(
          "jdk.httpserver.maxConnections", "512",
          "sun.net.httpserver.maxReqTime", "10",
          "sun.net.httpserver.maxRspTime", "30");

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpServer http;
  private final Address asked;

  /**
   * Starts to serve.
   *
   * @param what names the content in an error
   */
  public HttpPort(Address address, String what, HttpHandler handler) throws IOException {
    asked = address;
    LIMITS.forEach(System.getProperties()::putIfAbsent);
    try {
      http = HttpServer.create(address.resolve(), 0);
    } catch (BindException e) {
      throw new BindException("cannot serve " + what + " on " + address + ": " + e.getMessage());
    }
    http.createContext("/", exchange -> answer(exchange, handler));
    http.setExecutor(threads);
    http.start();
  }

  private static void answer(HttpExchange exchange, HttpHandler handler) throws IOException {
    try (exchange) {
      if (exchange.getRequestMethod().matches("GET|HEAD")) {
        handler.handle(exchange);
      } else {
        exchange.getResponseHeaders().set("Allow", "GET, HEAD");
        exchange.sendResponseHeaders(405, -1);
      }
    }
  }

  public static void send(HttpExchange exchange, int status, String type, byte[] body)
      throws IOException {
    exchange.getResponseHeaders().set("Content-Type", type + "; charset=utf-8");
    exchange.getResponseHeaders().set("Cache-Control", "no-store");
    boolean withBody = body.length > 0 && exchange.getRequestMethod().equals("GET");
    exchange.sendResponseHeaders(status, withBody ? body.length : -1);
    if (withBody) {
      exchange.getResponseBody().write(body);
    }
  }

  public String link() {
    InetSocketAddress bound = http.getAddress();
    String host = bound.getAddress().isAnyLocalAddress() ? "localhost" : asked.host();
    return "http://" + new Address(host, bound.getPort()) + "/";
  }

  @Override
  public void close() {
    http.stop(0);
    threads.shutdownNow();
  }
}
