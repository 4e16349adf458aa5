package dev.punctual.internal.runtime;

import dev.punctual.ConnectionListener;
import dev.punctual.WebTransportRequest;
import dev.punctual.internal.http3.RequestFields;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.webtransport.WebTransportStreams;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Keeps a browser's connection from the application until the browser has asked for a session and
 * the application has agreed; and keeps it open until the session has ended.
 */
final class BrowserSession {
  static final ConnectionListener NOBODY = new ConnectionListener() {};

  private record Request(
      String path, String authority, Optional<String> origin, InetSocketAddress remoteAddress)
      implements WebTransportRequest {}

  private final ConnectionHandle connection;
  private final WebTransportStreams streams;
  private final Predicate<? super WebTransportRequest> accepts;
  private final Supplier<? extends ConnectionListener> newListener;
  private final long requestByMicros;
  private boolean asked;

  BrowserSession(
      ConnectionHandle connection,
      WebTransportStreams streams,
      Predicate<? super WebTransportRequest> accepts,
      Supplier<? extends ConnectionListener> newListener,
      Duration patience) {
    this.connection = connection;
    this.streams = streams;
    this.accepts = accepts;
    this.newListener = newListener;
    requestByMicros = Clock.nowMicros() + 1000 * patience.toMillis();
  }

  /** Takes the session's next step, and returns when the connection is to close. */
  long advance(long applicationCloseMicros) {
    RequestFields fields = streams.request();
    if (streams.ending() != null) {
      return 0;
    } else if (fields == null) {
      return requestByMicros;
    } else if (!asked) {
      asked = true;
      ask(fields);
    }
    long nowMicros = Clock.nowMicros();
    if (nowMicros < applicationCloseMicros) {
      return applicationCloseMicros;
    }
    if (streams.close(nowMicros)) {
      connection.mailbox.wake();
    }
    return Clock.NEVER;
  }

  private void ask(RequestFields fields) {
    WebTransportRequest request =
        new Request(
            fields.get(RequestFields.PATH),
            fields.get(RequestFields.AUTHORITY),
            Optional.of(fields.get(RequestFields.ORIGIN)).filter(origin -> !origin.isEmpty()),
            connection.remoteAddress());
    connection.webTransportRequest = request;
    connection.events.startListener(() -> decide(request) ? newListener.get() : NOBODY);
  }

  /** Runs where the listener will. A test that throws has refused. */
  private boolean decide(WebTransportRequest request) {
    boolean accepted = false;
    try {
      accepted = accepts.test(request);
      return accepted;
    } finally {
      boolean answer = accepted;
      connection.mailbox.offer((engine, nowMicros) -> streams.answer(answer, nowMicros));
      connection.mailbox.wake();
    }
  }
}
