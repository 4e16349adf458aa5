package dev.punctual.interop;

import static dev.punctual.internal.wire.Bytes.joined;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.Delivery;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.ServerCounter;
import dev.punctual.WebTransportRequest;
import dev.punctual.internal.webtransport.BrowserBytes;
import dev.punctual.testing.Await;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicStreamType;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A server's port as a browser finds it, with Netty's QUIC in the browser's place. */
class WebTransportTest {
  private static final String ORIGIN = "https://example.com";

  @RegisterExtension final Loopback loopback = new Loopback();

  private final Heard heard = new Heard();

  @Test
  void browserAndNativeClientShareAPortButNotACertificate() throws Exception {
    Server server = server(Duration.ofSeconds(30));
    Identity forBrowsers = Identity.selfSignedForBrowsers();
    server.setBrowserIdentity(forBrowsers);
    // The native client goes first, so that the browser is on a further loop.
    loopback.client(Loopback.options()).connect(server.localAddress(), new Heard());
    assertThat(heard.connection().webTransportRequest()).isEmpty();
    NettyPeer browser = loopback.closeLater(new NettyPeer("h3"));
    QuicChannel channel = ask(browser, server, ORIGIN);

    Connection connection = heard.connection();
    WebTransportRequest request = connection.webTransportRequest().orElseThrow();
    assertThat(request.path()).isEqualTo("/game?level=2");
    assertThat(request.origin()).contains(ORIGIN);
    byte[] certificate = channel.sslEngine().getSession().getPeerCertificates()[0].getEncoded();
    assertThat(HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(certificate)))
        .isEqualTo(forBrowsers.fingerprint());

    byte[] payload = Loopback.payload(3_000);
    byte[] stream = joined(BrowserBytes.BLOCK_HEADER, payload);
    NettyPeer.write(channel, stream, true);
    assertThat(heard.block().data()).isEqualTo(payload);
    connection.send(payload, Delivery.reliable());
    assertThat(Await.next(browser.streams, "a stream")).isEqualTo(stream);

    channel.close(true, 0x100, Unpooled.EMPTY_BUFFER).get();
    assertThat(heard.closeReason().kind()).isEqualTo(CloseReason.Kind.CLOSED_BY_PEER);
  }

  @Test
  void refusedBrowserMeetsNoListener() throws Exception {
    Server server = server(Duration.ofSeconds(30));
    NettyPeer browser = loopback.closeLater(new NettyPeer("h3"));
    ask(browser, server, "https://elsewhere.example");

    assertThat(Await.next(browser.closes, "the close").error()).isEqualTo(0x100);
    Await.until("its place is free", () -> server.count(ServerCounter.CONNECTIONS) == 0);
    assertThat(heard.opened).isEmpty();
    assertThat(heard.closed).isEmpty();
  }

  @Test
  void clientThatAsksForNothingIsClosed() throws Exception {
    NettyPeer browser = loopback.closeLater(new NettyPeer("h3"));
    browser.connect(server(Duration.ofSeconds(1)).localAddress());

    assertThat(Await.next(browser.closes, "the close").error()).isEqualTo(0x100);
    assertThat(heard.opened).isEmpty();
  }

  private Server server(Duration handshakeTimeout) throws Exception {
    return loopback.server(
        Server.builder(Loopback.IDENTITY)
            .options(Loopback.options().handshakeTimeout(handshakeTimeout).build())
            .eventLoops(2)
            .webTransport(request -> request.origin().filter(ORIGIN::equals).isPresent()),
        heard);
  }

  private static QuicChannel ask(NettyPeer browser, Server server, String origin) throws Exception {
    browser.connect(server.localAddress());
    QuicChannel channel = Await.next(browser.connections, "a connection");
    NettyPeer.write(channel, BrowserBytes.CONTROL, false);
    channel
        .createStream(QuicStreamType.BIDIRECTIONAL, new ChannelInboundHandlerAdapter())
        .get()
        .writeAndFlush(Unpooled.wrappedBuffer(BrowserBytes.connect("/game?level=2", origin)))
        .get();
    return channel;
  }
}
