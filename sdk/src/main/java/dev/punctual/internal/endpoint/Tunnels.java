package dev.punctual.internal.endpoint;

import dev.punctual.internal.loop.Timer;
import dev.punctual.internal.socket.tcp.Route;
import dev.punctual.internal.socket.tcp.TcpThread;
import dev.punctual.internal.socket.tcp.Tunnel;
import dev.punctual.internal.socket.tcp.TunnelDial;
import dev.punctual.internal.socket.tcp.TunnelSettings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** Opens a client's tunnels, for its loop. Their thread starts with the first. */
final class Tunnels {
  private final Endpoint endpoint;
  private final TunnelSettings settings;
  private final ServerAddresses.Lookup lookup;
  private final Workers lookups;
  private volatile @Nullable TcpThread thread;

  Tunnels(
      Endpoint endpoint, TunnelSettings settings, ServerAddresses.Lookup lookup, Workers lookups) {
    this.endpoint = endpoint;
    this.settings = settings;
    this.lookup = lookup;
    this.lookups = lookups;
  }

  /**
   * Starts on a tunnel to a server. The outcome comes on the loop, unless the request is cancelled.
   *
   * @param addresses the server's, as far as they are known: a proxy needs only its name
   */
  Request open(
      InetSocketAddress server, List<InetSocketAddress> addresses, TunnelDial.Outcome outcome) {
    Request request = new Request(outcome);
    try {
      lookups.execute(() -> findRoutes(server, addresses, request));
    } catch (RejectedExecutionException | OutOfMemoryError noThread) {
      request.onFailed(new IOException(noThread));
    }
    return request;
  }

  Timer newTimer(Runnable task) {
    return endpoint.loop.newTimer(task);
  }

  /** The loop calls this last. */
  void stop() {
    TcpThread started = thread;
    if (started != null) {
      started.stop();
    }
  }

  void awaitEnd() {
    TcpThread started = thread;
    if (started != null) {
      started.awaitEnd();
    }
  }

  private void findRoutes(
      InetSocketAddress server, List<InetSocketAddress> known, Request request) {
    try {
      List<Route> routes =
          settings.routesTo(server, host -> host.equals(server) ? known : lookup.of(host));
      if (routes.isEmpty()) {
        throw new UnknownHostException("the host is unknown");
      }
      endpoint.executeIfOpen(() -> request.dial(routes));
    } catch (IOException e) {
      request.onFailed(e);
    } catch (RuntimeException e) {
      request.onFailed(new IOException(e));
    }
  }

  /** One tunnel that is being opened. */
  final class Request implements TunnelDial.Outcome {
    private final TunnelDial.Outcome outcome;
    private @Nullable TunnelDial dial;
    private boolean cancelled;

    private Request(TunnelDial.Outcome outcome) {
      this.outcome = outcome;
    }

    void cancel() {
      cancelled = true;
      if (dial != null) {
        dial.cancel();
      }
    }

    @Override
    public void onOpen(Tunnel tunnel) {
      endpoint.executeIfOpen(
          () -> {
            if (cancelled) {
              tunnel.close();
            } else {
              outcome.onOpen(tunnel);
            }
          });
    }

    @Override
    public void onFailed(IOException why) {
      endpoint.executeIfOpen(
          () -> {
            if (!cancelled) {
              outcome.onFailed(why);
            }
          });
    }

    private void dial(List<Route> routes) {
      if (cancelled || endpoint.isStopped()) {
        return;
      }
      try {
        TcpThread started = thread;
        if (started == null) {
          started = new TcpThread("punctual-client-tcp");
          thread = started;
        }
        dial = new TunnelDial(started, routes, this);
      } catch (IOException | OutOfMemoryError noThread) {
        onFailed(new IOException(noThread));
      }
    }
  }
}
