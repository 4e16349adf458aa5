package dev.punctual.desktop.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.punctual.Identity;
import dev.punctual.WebTransportRequest;
import dev.punctual.cli.internal.Address;
import dev.punctual.cli.internal.BadInputException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebTest {
  private record Request(
      String path, String authority, Optional<String> origin, InetSocketAddress remoteAddress)
      implements WebTransportRequest {}

  private Instant now = Instant.parse("2030-01-01T00:00:00Z");

  @Test
  void servesThePageItsFilesAndNothingElse() throws IOException {
    Address anyPort = new Address("127.0.0.1", 0);
    try (PageServer pages =
        new PageServer(anyPort, "call.html", new Address("::1", 7), () -> List.of("ab", "cd"))) {
      assertThat(ask(pages, "GET /?room=a")).contains(" 200 ", "default-src 'self'", "js/call.js");
      assertThat(ask(pages, "GET /js/call.js"))
          .contains(" 200 ", "text/javascript", "WebTransport");
      assertThat(ask(pages, "GET /server.json"))
          .endsWith("{\"host\":\"::1\",\"port\":7,\"fingerprints\":[\"ab\",\"cd\"]}");
      assertThat(ask(pages, "HEAD /")).contains(" 200 ").endsWith("\r\n\r\n");
      assertThat(ask(pages, "POST /")).contains(" 405 ");
      for (String path : List.of("/none.js", "/../PageServer.class", "/js/../js/call.js", "/js")) {
        assertThat(ask(pages, "GET " + path)).as(path).contains(" 404 ");
      }
    }
  }

  @Test
  void certificateIsRenewedLongBeforeItEnds() {
    List<Identity> presented = new ArrayList<>();
    BrowserCertificate certificate = new BrowserCertificate(presented::add, () -> now);
    String first = certificate.fingerprint();
    now = now.plus(Duration.ofDays(5));
    assertThat(certificate.fingerprint()).isEqualTo(first);

    now = now.plus(Duration.ofDays(2));
    String second = certificate.fingerprint();
    assertThat(presented).extracting(Identity::fingerprint).containsExactly(first, second);
  }

  @ParameterizedTest
  @CsvSource({
    "http://localhost:8080, 127.0.0.1:4433, true, true",
    "http://[::1]:8080, [::1]:4433, true, true",
    "https://call.example, call.example:4433, false, true",
    "https://call.example, call.example:4433, true, false",
    "https://app.example, call.example:4433, false, true",
    "http://app.example, call.example:4433, false, false",
    "https://localhost.other.example, call.example, false, false",
    "http://relay2.example:8080, relay1.example:4433, false, true",
    "null, null, false, false",
    ", call.example, false, true"
  })
  void onlyTheServersOwnSitesMayConnect(
      String origin, String authority, boolean loopbackOnly, boolean allowed) {
    Origins origins =
        new Origins(
            List.of("https://App.example:443/"),
            "127.0.0.1",
            loopbackOnly,
            () -> List.of("Relay2.example"));
    Request request =
        new Request("/", authority, Optional.ofNullable(origin), new InetSocketAddress(0));

    assertThat(origins.allow(request)).isEqualTo(allowed);
  }

  @Test
  void originNeedsAScheme() {
    assertThatExceptionOfType(BadInputException.class)
        .isThrownBy(() -> new Origins(List.of("app.example"), "", false, List::of));
  }

  private static String ask(PageServer pages, String request) throws IOException {
    URI link = URI.create(pages.link());
    try (Socket socket = new Socket(link.getHost(), link.getPort())) {
      socket.getOutputStream().write((request + " HTTP/1.0\r\n\r\n").getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
