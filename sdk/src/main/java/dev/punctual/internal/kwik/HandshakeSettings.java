package dev.punctual.internal.kwik;

import dev.punctual.ConnectionOptions;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** What all handshakes of one client or server share. */
public final class HandshakeSettings {
  final KwikInternals kwik = KwikInternals.get();
  final ConnectionOptions options;
  final boolean offersHttp3;
  final @Nullable KeyLog keyLog;

  /** Fails if kwik is not the supported version, or the key log cannot be written. */
  public HandshakeSettings(ConnectionOptions options) throws IOException {
    this(options, false);
  }

  /** The same, for a server that may offer HTTP/3 after the options' own protocol. */
  public HandshakeSettings(ConnectionOptions options, boolean offersHttp3) throws IOException {
    this.options = options;
    this.offersHttp3 = offersHttp3;
    Path file = options.keyLogFile().orElse(null);
    keyLog = file == null ? null : new KeyLog(file);
  }
}
