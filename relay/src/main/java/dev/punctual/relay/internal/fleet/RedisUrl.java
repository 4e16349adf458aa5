package dev.punctual.relay.internal.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A {@code redis://} or {@code rediss://} URL. Neither its errors nor its text show the password.
 *
 * @param host without brackets
 */
public record RedisUrl(
    boolean tls,
    @Nullable String user,
    @Nullable String password,
    String host,
    int port,
    int database) {
  private static final int DEFAULT_PORT = 6379;

  /** {@link java.net.URI} knows no host with an underscore, and quotes what it cannot read. */
  private static final Pattern FORM =
      Pattern.compile(
          "(?i:(?<scheme>rediss?|valkeys?))://(?:(?:(?<user>[^:]*):)?(?<password>.*)@)?"
              + "(?:\\[(?<v6>[\\p{XDigit}:.]+)]|(?<host>[\\w.-]+))"
              + "(?::(?<port>\\d{1,5}))?(?:/(?<database>\\d{1,5})?)?");

  /** Throws {@link IllegalArgumentException} for any other text. */
  public static RedisUrl parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    int port = parts.matches() ? number(parts.group("port"), DEFAULT_PORT) : 0;
    if (port < 1 || port > 65_535) {
      throw new IllegalArgumentException(
          "a Redis URL has the form redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], or rediss://"
              + " for TLS");
    }
    String scheme = parts.group("scheme").toLowerCase(Locale.ROOT);
    return new RedisUrl(
        scheme.equals("rediss") || scheme.equals("valkeys"),
        decoded(parts.group("user")),
        decoded(parts.group("password")),
        parts.group("v6") != null ? parts.group("v6") : parts.group("host"),
        port,
        number(parts.group("database"), 0));
  }

  private static int number(@Nullable String digits, int otherwise) {
    return digits == null ? otherwise : Integer.parseInt(digits);
  }

  private static @Nullable String decoded(@Nullable String text) {
    try {
      return text == null || text.isEmpty()
          ? null
          : URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException quotesTheText) {
      throw new IllegalArgumentException("in a Redis URL, write a password's % as %25");
    }
  }

  @Override
  public String toString() {
    return "Redis at " + (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
