package dev.punctual;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.punctual.dtp.SchedulingPolicies;
import dev.punctual.dtp.SchedulingPolicy;
import dev.punctual.gcc.Profile;
import dev.punctual.gcc.RateLimits;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The settings of each connection that a client or server makes. Immutable. */
public final class ConnectionOptions {
  private static final int MEBIBYTE = 1 << 20;
  private static final int MOST_PATHS = 8;

  private final Builder values;

  private ConnectionOptions(Builder values) {
    this.values = values;
  }

  /** The defaults, which suit most applications. */
  public static ConnectionOptions defaults() {
    return builder().build();
  }

  /** A builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** A builder that starts from these options. */
  public Builder toBuilder() {
    return new Builder(values);
  }

  /** See {@link Builder#applicationProtocol}. */
  public String applicationProtocol() {
    return values.applicationProtocol;
  }

  /** See {@link Builder#maxBlockBytes}. */
  public int maxBlockBytes() {
    return values.maxBlockBytes;
  }

  /** See {@link Builder#sendBufferBytes}. */
  public int sendBufferBytes() {
    return values.sendBufferBytes;
  }

  /** See {@link Builder#receiveBufferBytes}. */
  public int receiveBufferBytes() {
    return values.receiveBufferBytes;
  }

  /** See {@link Builder#rateLimits}. */
  public RateLimits rateLimits() {
    return values.rateLimits;
  }

  /** See {@link Builder#congestionProfile}. */
  public Profile congestionProfile() {
    return values.congestionProfile;
  }

  /** See {@link Builder#l4s}. */
  public boolean l4s() {
    return values.l4s;
  }

  /** See {@link Builder#scheduling}. */
  public Supplier<? extends SchedulingPolicy> scheduling() {
    return values.scheduling;
  }

  /** The extensions to offer; see {@link Builder#enable}. */
  public Set<Extension> extensions() {
    return Collections.unmodifiableSet(values.extensions);
  }

  /** See {@link Builder#polling}. */
  public boolean polling() {
    return values.polling;
  }

  /** See {@link Builder#handshakeTimeout}. */
  public Duration handshakeTimeout() {
    return values.handshakeTimeout;
  }

  /** See {@link Builder#idleTimeout}. */
  public Duration idleTimeout() {
    return values.idleTimeout;
  }

  /** See {@link Builder#maxPaths}. */
  public int maxPaths() {
    return values.maxPaths;
  }

  /** See {@link Builder#dscp}. */
  public int dscp() {
    return values.dscp;
  }

  /** See {@link Builder#qlogDirectory}. */
  public Optional<Path> qlogDirectory() {
    return Optional.ofNullable(values.qlogDirectory);
  }

  /** See {@link Builder#keyLogFile}. */
  public Optional<Path> keyLogFile() {
    return Optional.ofNullable(values.keyLogFile);
  }

  /** Builds {@link ConnectionOptions}. A bad value throws {@link IllegalArgumentException}. */
  public static final class Builder {
    private String applicationProtocol = "punctual";
    private int maxBlockBytes = 2 * MEBIBYTE;
    private int sendBufferBytes = 8 * MEBIBYTE;
    private int receiveBufferBytes = 8 * MEBIBYTE;
    private RateLimits rateLimits = new RateLimits(30_000, 1_000_000, 10_000_000_000L);
    private Profile congestionProfile = Profile.DEFAULT;
    private Supplier<? extends SchedulingPolicy> scheduling = SchedulingPolicies::mostValueOnTime;
    private EnumSet<Extension> extensions =
        EnumSet.complementOf(EnumSet.of(Extension.LEGACY_RECEIVE_TIMESTAMPS));
    private boolean l4s;
    private boolean polling;
    private Duration handshakeTimeout = Duration.ofSeconds(10);
    private Duration idleTimeout = Duration.ofSeconds(15);
    private int maxPaths = 4;
    private int dscp;
    private @Nullable Path qlogDirectory;
    private @Nullable Path keyLogFile;

    private Builder() {}

    private Builder(Builder other) {
      applicationProtocol = other.applicationProtocol;
      maxBlockBytes = other.maxBlockBytes;
      sendBufferBytes = other.sendBufferBytes;
      receiveBufferBytes = other.receiveBufferBytes;
      rateLimits = other.rateLimits;
      congestionProfile = other.congestionProfile;
      scheduling = other.scheduling;
      extensions = EnumSet.copyOf(other.extensions);
      l4s = other.l4s;
      polling = other.polling;
      handshakeTimeout = other.handshakeTimeout;
      idleTimeout = other.idleTimeout;
      maxPaths = other.maxPaths;
      dscp = other.dscp;
      qlogDirectory = other.qlogDirectory;
      keyLogFile = other.keyLogFile;
    }

    /** The ALPN name that both ends must use. Default: {@code punctual}. */
    public Builder applicationProtocol(String name) {
      if (name.isBlank() || name.getBytes(UTF_8).length > 255) {
        throw new IllegalArgumentException("an application protocol needs 1 to 255 bytes of text");
      }
      applicationProtocol = name;
      return this;
    }

    /** The largest block either way; the smaller of the two ends' values holds. Default: 2 MiB. */
    public Builder maxBlockBytes(int bytes) {
      maxBlockBytes = checkSize("maxBlockBytes", bytes, 256 * MEBIBYTE);
      return this;
    }

    /** Room for blocks that have no outcome yet; at least one largest block. Default: 8 MiB. */
    public Builder sendBufferBytes(int bytes) {
      sendBufferBytes = checkSize("sendBufferBytes", bytes, 1024 * MEBIBYTE);
      return this;
    }

    /** Room for blocks not yet handed over; at least two largest blocks. Default: 8 MiB. */
    public Builder receiveBufferBytes(int bytes) {
      receiveBufferBytes = checkSize("receiveBufferBytes", bytes, 1024 * MEBIBYTE);
      return this;
    }

    /** The range of the encoders' target rate. Default: 30 kbit/s to 10 Gbit/s, from 1 Mbit/s. */
    public Builder rateLimits(RateLimits limits) {
      rateLimits = requireNonNull(limits, "limits");
      return this;
    }

    /** The congestion controller. Default: {@link Profile#DEFAULT}. */
    public Builder congestionProfile(Profile profile) {
      congestionProfile = requireNonNull(profile, "profile");
      return this;
    }

    /**
     * Asks the network for L4S (RFC 9331): a queue of a few milliseconds, kept so by frequent
     * marks. It needs sockets that can mark, which {@code punctual-linux} has, at both ends.
     * Default: false, which uses classic ECN on such sockets.
     */
    public Builder l4s(boolean wanted) {
      l4s = wanted;
      return this;
    }

    /** Makes each connection's own policy. Default: {@link SchedulingPolicies#mostValueOnTime}. */
    public Builder scheduling(Supplier<? extends SchedulingPolicy> newPolicy) {
      scheduling = requireNonNull(newPolicy, "newPolicy");
      return this;
    }

    /** Offers extensions. Default: all but {@link Extension#LEGACY_RECEIVE_TIMESTAMPS}. */
    public Builder enable(Extension... offered) {
      Collections.addAll(extensions, offered);
      return this;
    }

    /** Does not offer extensions. */
    public Builder disable(Extension... withheld) {
      for (Extension extension : withheld) {
        extensions.remove(requireNonNull(extension, "extension"));
      }
      return this;
    }

    /**
     * Keeps incoming blocks and cancellations for {@link Connection#poll}, in place of calling the
     * listener with them. Default: false.
     */
    public Builder polling(boolean polling) {
      this.polling = polling;
      return this;
    }

    /** How long a handshake may take. Default: 10 s. */
    public Builder handshakeTimeout(Duration timeout) {
      handshakeTimeout = checkTimeout("handshakeTimeout", timeout);
      return this;
    }

    /**
     * How long the peer may be silent; the shorter of the two ends' values holds. A connection with
     * nothing to send keeps itself alive. Default: 15 s.
     */
    public Builder idleTimeout(Duration timeout) {
      idleTimeout = checkTimeout("idleTimeout", timeout);
      return this;
    }

    /**
     * How many network paths a connection may use at once, from 1 to 8; the smaller of the two
     * ends' values holds. With 1, multipath QUIC is not offered. Default: 4.
     */
    public Builder maxPaths(int paths) {
      maxPaths = checkSize("maxPaths", paths, MOST_PATHS);
      return this;
    }

    /**
     * The Differentiated Services code point of this end's UDP packets, from 0 to 63: 34 (AF41) is
     * usual for calls. Networks may ignore or clear it, and so does Windows. Default: 0.
     */
    public Builder dscp(int codePoint) {
      if (codePoint < 0 || codePoint > 63) {
        throw new IllegalArgumentException("dscp must be from 0 to 63, but is " + codePoint);
      }
      dscp = codePoint;
      return this;
    }

    /** Writes a qlog file for each connection into this folder. Default: none. */
    public Builder qlogDirectory(Path directory) {
      qlogDirectory = requireNonNull(directory, "directory");
      return this;
    }

    /**
     * Appends TLS secrets to this file, in the {@code SSLKEYLOGFILE} format that Wireshark reads.
     * Whoever has the file can read the traffic. Default: none.
     */
    public Builder keyLogFile(Path file) {
      keyLogFile = requireNonNull(file, "file");
      return this;
    }

    /** Checks that the buffers fit the largest block, and makes the options. */
    public ConnectionOptions build() {
      if (sendBufferBytes < maxBlockBytes || receiveBufferBytes < 2 * maxBlockBytes) {
        throw new IllegalArgumentException(
            "with maxBlockBytes "
                + maxBlockBytes
                + ", sendBufferBytes ("
                + sendBufferBytes
                + ") must be at least as large, and receiveBufferBytes ("
                + receiveBufferBytes
                + ") at least twice as large");
      }
      return new ConnectionOptions(new Builder(this));
    }

    private static int checkSize(String name, int bytes, int mostBytes) {
      if (bytes < 1 || bytes > mostBytes) {
        throw new IllegalArgumentException(
            name + " must be from 1 to " + mostBytes + ", but is " + bytes);
      }
      return bytes;
    }

    private static Duration checkTimeout(String name, Duration timeout) {
      if (timeout.compareTo(Duration.ofMillis(100)) < 0
          || timeout.compareTo(Duration.ofDays(1)) > 0) {
        throw new IllegalArgumentException(
            name + " must be from 100 ms to a day, but is " + timeout);
      }
      return timeout;
    }
  }
}
