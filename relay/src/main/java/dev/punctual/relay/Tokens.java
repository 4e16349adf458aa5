package dev.punctual.relay;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.MACVerifier;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.punctual.rooms.internal.protocol.JoinLines;
import java.text.ParseException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Optional;

/**
 * Issues and checks expiring tokens that name a room, an identity and the right to publish. Any
 * thread may call it.
 *
 * <p>A token is a JWT signed with HS256, so a server in any language can issue one. Its claims are
 * {@code room}, {@code sub} (the identity), {@code exp}, and {@code publish}: true, or it may only
 * watch. {@code nbf} is honoured.
 */
public final class Tokens implements Authorizer {
  private static final int LEAST_SECRET_BYTES = 32;
  private static final Duration LONGEST_LIFETIME = Duration.ofDays(36_500);
  private static final Duration RENEWED_LIFETIME = Duration.ofMinutes(10);

  /** The issuer's clock may be ahead of this one. */
  private static final Duration NOT_BEFORE_LEEWAY = Duration.ofMinutes(1);

  private final byte[] secret;
  private final Clock clock;

  Tokens(byte[] secret, Clock clock) {
    if (secret.length < LEAST_SECRET_BYTES) {
      throw new IllegalArgumentException(
          "a secret needs at least " + LEAST_SECRET_BYTES + " bytes, but has " + secret.length);
    }
    this.secret = secret.clone();
    this.clock = clock;
  }

  /**
   * Tokens under a secret that only your own servers know.
   *
   * @throws IllegalArgumentException if it has fewer than 32 bytes
   */
  public static Tokens signedWith(byte[] secret) {
    return new Tokens(secret, Clock.systemUTC());
  }

  /**
   * A token with which to join. Its lifetime limits joining, and not the length of the call.
   *
   * @throws IllegalArgumentException if the room's name is bad, the grant is a guest's, or the
   *     lifetime is not positive
   */
  public String issue(String room, Grant grant, Duration lifetime) {
    if (grant.isGuest()) {
      throw new IllegalArgumentException("a token names a caller or a viewer, not a guest");
    }
    if (lifetime.isNegative() || lifetime.isZero() || lifetime.compareTo(LONGEST_LIFETIME) > 0) {
      throw new IllegalArgumentException("a token's lifetime must be over 0 and at most 100 years");
    }
    // A JWT counts whole seconds, so this rounds up.
    Instant expiry = clock.instant().plus(lifetime).plusMillis(999);
    JWTClaimsSet claims =
        new JWTClaimsSet.Builder()
            .subject(grant.identity())
            .claim("room", JoinLines.checkRoom(room))
            .claim("publish", grant.canPublish())
            .expirationTime(Date.from(expiry))
            .build();
    SignedJWT token =
        new SignedJWT(
            new JWSHeader.Builder(JWSAlgorithm.HS256).type(JOSEObjectType.JWT).build(), claims);
    try {
      token.sign(new MACSigner(secret));
    } catch (JOSEException e) {
      throw new IllegalStateException("cannot sign a token", e);
    }
    return token.serialize();
  }

  @Override
  public Grant authorize(JoinRequest request) throws RefusedException {
    if (request.token().isEmpty()) {
      throw new RefusedException("room " + request.room() + " needs a token");
    }
    try {
      JWTClaimsSet claims = verify(request.token().strip());
      String room = claims.getStringClaim("room");
      String identity = claims.getSubject();
      Date expiry = claims.getExpirationTime();
      if (room == null || identity == null || expiry == null) {
        throw new RefusedException("the token needs the claims room, sub and exp");
      }
      checkTimes(expiry.toInstant(), claims);
      if (!room.equals(request.room())) {
        throw new RefusedException("the token is not for room " + request.room());
      }
      return grant(identity, Boolean.TRUE.equals(claims.getBooleanClaim("publish")));
    } catch (ParseException | JOSEException | RuntimeException e) {
      // The library throws unchecked exceptions for some JSON, and may quote the token.
      throw new RefusedException("the token is malformed");
    }
  }

  private static Grant grant(String identity, boolean canPublish) throws RefusedException {
    try {
      return canPublish ? Grant.caller(identity) : Grant.viewer(identity);
    } catch (IllegalArgumentException e) {
      throw new RefusedException("the token's sub is not a valid name: " + e.getMessage());
    }
  }

  private JWTClaimsSet verify(String text) throws ParseException, JOSEException, RefusedException {
    SignedJWT token = SignedJWT.parse(text);
    if (!JWSAlgorithm.HS256.equals(token.getHeader().getAlgorithm())
        || !token.verify(new MACVerifier(secret))) {
      throw new RefusedException("the token is not signed with this relay's secret and HS256");
    }
    return token.getJWTClaimsSet();
  }

  private void checkTimes(Instant expiry, JWTClaimsSet claims) throws RefusedException {
    Instant now = clock.instant();
    if (!now.isBefore(expiry)) {
      throw new RefusedException("the token expired at " + expiry);
    }
    Date start = claims.getNotBeforeTime();
    if (start != null && now.plus(NOT_BEFORE_LEEWAY).isBefore(start.toInstant())) {
      throw new RefusedException("the token is not valid before " + start.toInstant());
    }
  }

  /** A token with the same grant, good for ten minutes. */
  @Override
  public Optional<String> renew(String room, Grant grant) {
    return grant.isGuest() ? Optional.empty() : Optional.of(issue(room, grant, RENEWED_LIFETIME));
  }
}
