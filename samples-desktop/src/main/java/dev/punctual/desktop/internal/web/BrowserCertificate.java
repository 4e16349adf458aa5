package dev.punctual.desktop.internal.web;

import dev.punctual.Identity;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.function.Consumer;

/**
 * The short-lived certificate that browsers trust by its hash. A page asks for the hash before each
 * connection, so it is renewed then: no timer has to survive a laptop's sleep.
 */
final class BrowserCertificate {
  private static final Duration RENEW_AFTER = Duration.ofDays(6);

  /** Well within the day by which a new certificate is dated back. */
  private static final Duration CLOCK_SLACK = Duration.ofHours(1);

  private final Consumer<Identity> server;
  private final InstantSource clock;
  private Instant made = Instant.EPOCH;
  private String fingerprint = "";

  BrowserCertificate(Consumer<Identity> server, InstantSource clock) {
    this.server = server;
    this.clock = clock;
  }

  synchronized String fingerprint() {
    Instant now = clock.instant();
    if (now.isAfter(made.plus(RENEW_AFTER)) || now.isBefore(made.minus(CLOCK_SLACK))) {
      Identity identity = Identity.selfSignedForBrowsers();
      server.accept(identity);
      fingerprint = identity.fingerprint();
      made = now;
    }
    return fingerprint;
  }
}
