package dev.punctual.internal.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.punctual.ConnectionOptions;
import dev.punctual.internal.loop.EventLoop;
import dev.punctual.testing.CapturedLog;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SocketsChoiceTest {
  @RegisterExtension final CapturedLog log = new CapturedLog();
  private final String before = System.getProperty(SocketsChoice.PROPERTY, "auto");

  private record Provider(Runnable onCheck) implements SocketsProvider {
    @Override
    public void check() {
      onCheck.run();
    }

    @Override
    public Sockets open(EventLoop loop, int trafficClass) throws IOException {
      throw new IOException("it is only chosen");
    }
  }

  @AfterEach
  void restore() {
    System.setProperty(SocketsChoice.PROPERTY, before);
  }

  @Test
  void aProviderThatWorksOrNoneAtAllNeedsNoWord() {
    Provider working = new Provider(() -> {});

    assertThat(SocketsChoice.firstThatWorks(List.of(working))).isSameAs(working);
    assertThat(SocketsChoice.firstThatWorks(List.of())).isNull();
    assertThat(log.records).isEmpty();
  }

  @Test
  void oneThatCannotLoadIsLeftOutWithOneLine() {
    Provider broken =
        new Provider(
            () -> {
              throw new UnsatisfiedLinkError("no library\nin this folder");
            });

    assertThat(SocketsChoice.firstThatWorks(List.of(broken))).isNull();
    assertThat(log.records).hasSize(1);
    assertThat(log.records.element().getMessage()).contains("JDK's sockets", "no library in this");
    assertThat(log.records.element().getThrown()).isNull();
  }

  @Test
  void thePropertyCanKeepToTheJdksSockets() throws IOException {
    System.setProperty(SocketsChoice.PROPERTY, "jdk");

    try (Sockets sockets = SocketsChoice.fastest(0).open("reader", new EventLoop("loop", true))) {
      assertThat(sockets).isInstanceOf(JdkSockets.class);
    }
  }

  @Test
  void badSettingsAreNamed() {
    System.setProperty(SocketsChoice.PROPERTY, "epoll");

    assertThatIllegalArgumentException()
        .isThrownBy(() -> SocketsChoice.fastest(0))
        .withMessageContainingAll("punctual.sockets", "epoll");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ConnectionOptions.builder().dscp(64))
        .withMessageContaining("0 to 63");
  }
}
