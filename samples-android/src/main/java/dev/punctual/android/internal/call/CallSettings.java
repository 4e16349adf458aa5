package dev.punctual.android.internal.call;

import dev.punctual.Client;
import dev.punctual.Trust;
import dev.punctual.gcc.RateLimits;
import dev.punctual.rooms.Room;

/** Where to call, as whom, and what to send. An empty fingerprint trusts the system's store. */
public record CallSettings(
    RelayAddress relay,
    String fingerprint,
    String room,
    String name,
    String token,
    boolean sendsVideo,
    boolean sendsAudio) {
  /** A little over what the tracks can use, so that no mobile data goes on probing for more. */
  private static final RateLimits RATES = new RateLimits(30_000, 600_000, 3_000_000);

  /** Whether this can name a room or a participant. */
  public static boolean isName(String text) {
    return isAccepted(() -> Room.builder(text, text));
  }

  public static boolean isTokenOrEmpty(String text) {
    return isAccepted(() -> Room.builder("any", "any").token(text));
  }

  public static boolean isFingerprintOrEmpty(String text) {
    return isAccepted(() -> trust(text));
  }

  Room.Builder roomBuilder() {
    return Room.builder(room, name).token(token);
  }

  Client.Builder clientBuilder() {
    return Client.builder()
        .trust(trust(fingerprint))
        .options(Room.connectionOptions().rateLimits(RATES).build());
  }

  private static Trust trust(String fingerprint) {
    return fingerprint.isEmpty() ? Trust.system() : Trust.pinned(fingerprint);
  }

  private static boolean isAccepted(Runnable use) {
    try {
      use.run();
      return true;
    } catch (IllegalArgumentException malformed) {
      return false;
    }
  }
}
