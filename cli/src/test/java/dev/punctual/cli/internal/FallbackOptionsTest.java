package dev.punctual.cli.internal;

import static dev.punctual.cli.internal.FallbackOptions.ambientProxy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.Client;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class FallbackOptionsTest {
  @Test
  void theEnvironmentsProxyIsForAllButListedAndLocalHosts() {
    Map<String, String> variables =
        Map.of("HTTPS_PROXY", "proxy.test:3128", "no_proxy", "a.test, .B.test,[2001:db8::1]");

    assertThat(ambientProxy("data.test", variables::get)).isEqualTo("proxy.test:3128");
    assertThat(new String[] {"a.test", "x.a.test", "b.test.", "2001:db8::1", "127.0.1.1", "::1"})
        .allMatch(host -> ambientProxy(host, variables::get) == null);
    assertThat(ambientProxy("a.test", Map.of("https_proxy", "p", "NO_PROXY", "*")::get)).isNull();
    assertThat(ambientProxy("a.test", name -> null)).isNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--tcp-url=https://a.test",
        "--tcp-url=a.test:443",
        "--tcp-url=ws://ada:secret@a.test",
        "--tcp-url=ws://a.test:70000",
        "--proxy=socks5://ada:secret@a.test:1080",
        "--proxy=ada:secret^@a.test:3128",
        "--no-tcp --proxy=a.test:3128"
      })
  void badOptionsAreRefusedWithoutShowingAPassword(String arguments) {
    FallbackOptions options =
        CommandLine.populateCommand(new FallbackOptions(), arguments.split(" ", -1));

    assertThatThrownBy(() -> options.applyTo(Client.builder(), new Address("localhost", 1)))
        .isInstanceOf(BadInputException.class)
        .hasMessageNotContaining("secret");
  }
}
