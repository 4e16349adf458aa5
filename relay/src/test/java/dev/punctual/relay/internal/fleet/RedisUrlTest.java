package dev.punctual.relay.internal.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RedisUrlTest {
  @Test
  void theUsualFormsAreRead() {
    assertThat(RedisUrl.parse("redis://my_redis"))
        .isEqualTo(new RedisUrl(false, null, null, "my_redis", 6379, 0));
    assertThat(RedisUrl.parse("rediss://ada:p%25%40+@[::1]:7000/3"))
        .isEqualTo(new RedisUrl(true, "ada", "p%@+", "::1", 7000, 3));
    assertThat(RedisUrl.parse("VALKEY://:a/b:c@d=@10.0.0.5/"))
        .isEqualTo(new RedisUrl(false, null, "a/b:c@d=", "10.0.0.5", 6379, 0));
    assertThat(RedisUrl.parse("redis://secret@host").password()).isEqualTo("secret");
    assertThat(RedisUrl.parse("redis://:secret@host")).hasToString("Redis at host:6379");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "secret",
        "http://:secret@host",
        "redis://:secret@",
        "redis://:secret@host:0",
        "redis://:secret@host:65536",
        "redis://:secret@host/one",
        "redis://host?password=secret",
        "redis://:secret%@host"
      })
  void anErrorDoesNotShowThePassword(String url) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RedisUrl.parse(url))
        .withMessageContaining("Redis URL")
        .withMessageNotContaining("secret")
        .withNoCause();
  }
}
