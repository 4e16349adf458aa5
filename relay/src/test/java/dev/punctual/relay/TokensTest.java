package dev.punctual.relay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Base64;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TokensTest {
  private static final byte[] SECRET = "0123456789abcdef".repeat(4).getBytes(UTF_8);

  private record Request(String room, String identity, String token) implements JoinRequest {
    @Override
    public InetSocketAddress remoteAddress() {
      return new InetSocketAddress(0);
    }
  }

  private static Tokens at(long second) {
    return new Tokens(SECRET, Clock.fixed(Instant.ofEpochSecond(second), ZoneOffset.UTC));
  }

  private static Grant check(long second, String token) throws RefusedException {
    return at(second).authorize(new Request("standup", "anyone", token));
  }

  private static void assertRefused(long second, String token, String words) {
    assertThatExceptionOfType(RefusedException.class)
        .isThrownBy(() -> check(second, token))
        .withMessageContaining(words);
  }

  /** As a server in another language would make one. */
  private static String signByHand(String algorithm, String claims)
      throws GeneralSecurityException {
    Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
    String signed =
        base64.encodeToString(("{\"alg\":\"" + algorithm + "\"}").getBytes(UTF_8))
            + "."
            + base64.encodeToString(claims.replace('\'', '"').getBytes(UTF_8));
    if (algorithm.equals("none")) {
      return signed + ".";
    }
    Mac mac = Mac.getInstance("HmacSHA" + algorithm.substring(2));
    mac.init(new SecretKeySpec(SECRET, mac.getAlgorithm()));
    return signed + "." + base64.encodeToString(mac.doFinal(signed.getBytes(UTF_8)));
  }

  @Test
  void aTokenCarriesItsGrantUntilItExpires() throws RefusedException {
    for (Grant grant : new Grant[] {Grant.caller("Zoë \"z\""), Grant.viewer("bob")}) {
      String token = at(1000).issue("standup", grant, ofSeconds(60));

      assertThat(check(1059, token)).isEqualTo(grant);
      assertRefused(1060, token, "expired at 1970-01-01T00:17:40Z");
      assertThat(check(1658, at(1059).renew("standup", grant).orElseThrow())).isEqualTo(grant);
    }
  }

  @Test
  void aTokenIsForOneRoomAndOneSecret() {
    Grant ada = Grant.caller("ada");

    assertRefused(0, at(0).issue("board", ada, ofSeconds(9)), "not for room standup");
    assertRefused(
        0, Tokens.signedWith(new byte[32]).issue("standup", ada, ofSeconds(9)), "not signed with");
    assertRefused(0, "", "room standup needs a token");
  }

  @Test
  void anotherLibrarysTokenIsAccepted() throws Exception {
    String claims = "{'room':'standup','sub':'ada','exp':2000,'nbf':1030,'iss':'x'";

    assertThat(check(1000, signByHand("HS256", claims + ",'publish':true}")))
        .isEqualTo(Grant.caller("ada"));
    assertThat(check(1000, signByHand("HS256", claims + "}"))).isEqualTo(Grant.viewer("ada"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "none  | {'room':'standup','sub':'ada','exp':2000}                 | malformed",
        "HS512 | {'room':'standup','sub':'ada','exp':2000}                 | HS256",
        "HS256 | {'room':'standup','sub':'ada'}                            | needs the claims",
        "HS256 | {'sub':'ada','exp':2000}                                  | needs the claims",
        "HS256 | {'room':'standup','sub':'ada','exp':2000,'nbf':1500}      | not valid before",
        "HS256 | {'room':'standup','sub':'a\\nb','exp':2000}               | not a valid name",
        "HS256 | {'room':7,'sub':'ada','exp':2000}                         | malformed",
        "HS256 | {'room':'standup','sub':'ada','exp':2000,'publish':'yes'} | malformed",
        "HS256 | not JSON                                                  | malformed"
      })
  void aBadTokenIsRefusedWithItsCause(String algorithm, String claims, String words)
      throws GeneralSecurityException {
    assertRefused(1000, signByHand(algorithm, claims), words);
  }

  @ParameterizedTest
  @ValueSource(strings = {"s3cret", "a.b.c", "..", "bnVsbA.bnVsbA.bnVsbA", "e30.e30.e30", "é.é.é"})
  void whatIsNoTokenIsRefused(String text) {
    assertRefused(0, text, "malformed");
  }

  @Test
  void mistakesOfTheIssuerAreRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> Tokens.signedWith(new byte[31]));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> at(0).issue("standup", Grant.caller("ada"), Duration.ZERO));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> at(0).issue("standup", Grant.guest("ada"), ofSeconds(9)));
  }
}
