package dev.punctual.interop;

import dev.punctual.internal.tls.Credentials;
import dev.punctual.testing.Loopback;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.handler.codec.quic.BoringSSLContextOption;
import io.netty.handler.codec.quic.DefaultQuicStreamFrame;
import io.netty.handler.codec.quic.InsecureQuicTokenHandler;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicClientCodecBuilder;
import io.netty.handler.codec.quic.QuicCodecBuilder;
import io.netty.handler.codec.quic.QuicConnectionCloseEvent;
import io.netty.handler.codec.quic.QuicServerCodecBuilder;
import io.netty.handler.codec.quic.QuicSslContextBuilder;
import io.netty.handler.codec.quic.QuicStreamChannel;
import io.netty.handler.codec.quic.QuicStreamFrame;
import io.netty.handler.codec.quic.QuicStreamResetException;
import io.netty.handler.codec.quic.QuicStreamType;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** Netty's QUIC (quiche) as a client or a server. It knows none of our extensions. */
final class NettyPeer implements AutoCloseable {
  final BlockingQueue<QuicChannel> connections = new LinkedBlockingQueue<>();
  final BlockingQueue<byte[]> streams = new LinkedBlockingQueue<>();
  final BlockingQueue<Long> resetStreamIds = new LinkedBlockingQueue<>();
  final BlockingQueue<QuicConnectionCloseEvent> closes = new LinkedBlockingQueue<>();

  /** The key exchanges that a server takes. */
  String[] groups = {"X25519", "P-256"};

  private final EventLoopGroup loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());

  private final String protocol;

  NettyPeer() {
    this("punctual");
  }

  NettyPeer(String protocol) {
    this.protocol = protocol;
  }

  /** Starts a server that sends every client a Retry. */
  InetSocketAddress listen(Credentials credentials) throws InterruptedException {
    ChannelHandler codec =
        withLimits(new QuicServerCodecBuilder())
            .sslContext(
                QuicSslContextBuilder.forServer(
                        credentials.privateKey(), null, credentials.certificate())
                    .applicationProtocols(protocol)
                    .option(BoringSSLContextOption.GROUPS, groups)
                    .build())
            .tokenHandler(InsecureQuicTokenHandler.INSTANCE)
            .handler(new ConnectionEvents())
            .streamHandler(streamReaders())
            .build();
    return (InetSocketAddress) bind(codec).localAddress();
  }

  void connect(InetSocketAddress server) throws InterruptedException {
    ChannelHandler codec =
        withLimits(new QuicClientCodecBuilder())
            .sslContext(
                QuicSslContextBuilder.forClient()
                    .trustManager(InsecureTrustManagerFactory.INSTANCE)
                    .applicationProtocols(protocol)
                    .build())
            .build();
    QuicChannel.newBootstrap(bind(codec))
        .handler(new ConnectionEvents())
        .streamHandler(streamReaders())
        .remoteAddress(server)
        .connect()
        .sync();
  }

  static QuicStreamChannel write(QuicChannel connection, byte[] data, boolean last)
      throws Exception {
    QuicStreamChannel stream =
        connection
            .createStream(QuicStreamType.UNIDIRECTIONAL, new ChannelInboundHandlerAdapter())
            .get();
    stream.writeAndFlush(new DefaultQuicStreamFrame(Unpooled.wrappedBuffer(data), last)).get();
    return stream;
  }

  @Override
  public void close() {
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).syncUninterruptibly();
  }

  /** The credit is small, so that tests also wait for more of it. */
  private static <B extends QuicCodecBuilder<B>> B withLimits(B builder) {
    return builder
        .maxIdleTimeout(60, TimeUnit.SECONDS)
        .initialMaxData(200_000)
        .initialMaxStreamDataUnidirectional(50_000)
        .initialMaxStreamDataBidirectionalLocal(50_000)
        .initialMaxStreamsUnidirectional(10);
  }

  private Channel bind(ChannelHandler codec) throws InterruptedException {
    return new Bootstrap()
        .group(loop)
        .channel(NioDatagramChannel.class)
        .handler(codec)
        .bind(Loopback.ANY_PORT)
        .sync()
        .channel();
  }

  private ChannelHandler streamReaders() {
    return new ChannelInitializer<QuicStreamChannel>() {
      @Override
      protected void initChannel(QuicStreamChannel stream) {
        stream.config().setReadFrames(true);
        stream.pipeline().addLast(new StreamReader());
      }
    };
  }

  @ChannelHandler.Sharable
  private final class ConnectionEvents extends ChannelInboundHandlerAdapter {
    @Override
    public void channelActive(ChannelHandlerContext context) {
      connections.add((QuicChannel) context.channel());
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
      if (event instanceof QuicConnectionCloseEvent close) {
        closes.add(close);
      }
    }
  }

  private final class StreamReader extends ChannelInboundHandlerAdapter {
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      QuicStreamFrame frame = (QuicStreamFrame) message;
      ByteBuf content = frame.content();
      bytes.writeBytes(ByteBufUtil.getBytes(content));
      if (frame.hasFin()) {
        streams.add(bytes.toByteArray());
      }
      frame.release();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (cause instanceof QuicStreamResetException) {
        resetStreamIds.add(((QuicStreamChannel) context.channel()).streamId());
      } else {
        context.fireExceptionCaught(cause);
      }
    }
  }
}
