package dev.punctual.relay.internal.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.punctual.rooms.internal.protocol.RelayAddress;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.SslOptions;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;

/** The directory in Redis or Valkey. Each call is one script, on a connection made as needed. */
public final class RedisDirectory implements Directory {
  private static final int TIMEOUT_MILLIS = 1000;

  /** On average, so that the work of Redis does not grow with the square of the fleet. */
  private static final int RELAYS_READ_PER_RENEWAL = 32;

  private static final String RENEW = script("renew.lua");
  private static final String PLACE = script("place.lua");
  private static final String LEAVE = script("leave.lua");

  /** Later versions may add fields at the end. */
  private static final Pattern ENTRY =
      Pattern.compile("(-?\\d+) (\\S+) (\\d+) ([0-9a-f]{64}) ([0-9a-f]{64}|) (true|false)(?: .*)?");

  private static final Pattern REJECTION =
      Pattern.compile("^(WRONGPASS|NOAUTH|NOPERM|ERR (AUTH|DB index|SELECT|unknown command))");

  private final RedisUrl url;
  private final JedisClientConfig config;
  private @Nullable Jedis connection;
  private List<Peer> relays = List.of();
  private int renewalsSinceList;

  public RedisDirectory(RedisUrl url) {
    this.url = url;
    DefaultJedisClientConfig.Builder builder =
        DefaultJedisClientConfig.builder()
            .serverDefaultProtocol()
            .timeoutMillis(TIMEOUT_MILLIS)
            .user(url.user())
            .password(url.password())
            .database(url.database());
    config = (url.tls() ? builder.sslOptions(SslOptions.defaults()) : builder).build();
  }

  private static String script(String name) {
    try (InputStream in = requireNonNull(RedisDirectory.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public Renewal renew(Peer self, long load, Collection<String> rooms) throws IOException {
    boolean listRelays = ++renewalsSinceList > relays.size() / RELAYS_READ_PER_RENEWAL;
    Stream<?> head =
        Stream.of(
            self.address(),
            entryOf(self),
            self.draining() ? "+inf" : load,
            RELAY_LEASE_MILLIS,
            ROOM_LEASE_MILLIS,
            listRelays);
    List<?> answer = (List<?>) run(RENEW, Stream.concat(head, rooms.stream()));
    if (listRelays) {
      List<Peer> listed = new ArrayList<>();
      for (Object entry : (List<?>) answer.get(1)) {
        listed.add(peerOf(entry));
      }
      relays = listed;
      renewalsSinceList = 0;
    }
    return new Renewal(
        answer.get(0).equals("") ? null : peerOf(answer.get(0)),
        relays,
        ((List<?>) answer.get(2)).stream().map(String::valueOf).toList());
  }

  @Override
  public Place place(String room, Peer asker, long load, boolean preferAsker) throws IOException {
    Object answer =
        run(
            PLACE,
            Stream.of(room, asker.address(), load, preferAsker, ROOM_LEASE_MILLIS, OVERLOADED));
    for (Nowhere reason : Nowhere.values()) {
      if (reason.name().equals(answer)) {
        return reason;
      }
    }
    return new On(peerOf(answer));
  }

  @Override
  public void leave(Peer self) throws IOException {
    run(LEAVE, Stream.of(self.address(), self.run()));
  }

  private static String entryOf(Peer peer) {
    return String.join(
        " ",
        Long.toString(peer.run()),
        peer.address().host(),
        Integer.toString(peer.address().port()),
        peer.fingerprint(),
        peer.browserFingerprint(),
        Boolean.toString(peer.draining()));
  }

  private Peer peerOf(Object entry) throws IOException {
    Matcher fields = ENTRY.matcher(String.valueOf(entry));
    try {
      if (fields.matches()) {
        return new Peer(
            RelayAddress.advertised(fields.group(2), Integer.parseInt(fields.group(3))),
            Long.parseLong(fields.group(1)),
            fields.group(4),
            fields.group(5),
            Boolean.parseBoolean(fields.group(6)));
      }
    } catch (IllegalArgumentException malformed) {
      // As below.
    }
    throw new IOException(url + " holds an entry under punctual:relay: that is no relay's");
  }

  private Object run(String script, Stream<?> arguments) throws IOException {
    List<String> texts = arguments.map(String::valueOf).toList();
    try {
      if (connection != null) {
        try {
          return connection.eval(script, List.of(), texts);
        } catch (JedisConnectionException stale) {
          // Redis may have restarted since the last call, and every script is safe to repeat.
          close();
        }
      }
      connection = new Jedis(url.host(), url.port(), config);
      return connection.eval(script, List.of(), texts);
    } catch (JedisException e) {
      // After a failover, a new connection finds the new primary.
      close();
      throw explained(e);
    }
  }

  private IOException explained(JedisException failure) {
    Throwable root = failure;
    while (root.getCause() != null || root.getSuppressed().length > 0) {
      root = root.getCause() != null ? root.getCause() : root.getSuppressed()[0];
    }
    String words = String.valueOf(root.getMessage());
    // A server that does not know a command quotes its arguments.
    words = words.replaceFirst("(?s), with args.*", "");
    return REJECTION.matcher(words).find()
        ? new RejectedException(url + " refuses this relay: " + words)
        : new IOException("cannot use " + url + ": " + words);
  }

  @Override
  public void close() {
    Jedis open = connection;
    connection = null;
    try {
      if (open != null) {
        open.close();
      }
    } catch (JedisException alreadyBroken) {
      // Its socket is closed all the same.
    }
  }
}
