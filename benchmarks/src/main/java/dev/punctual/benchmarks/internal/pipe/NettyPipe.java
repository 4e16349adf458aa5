package dev.punctual.benchmarks.internal.pipe;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.punctual.internal.tls.Credentials;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.handler.codec.quic.DefaultQuicStreamFrame;
import io.netty.handler.codec.quic.EpollQuicUtils;
import io.netty.handler.codec.quic.Quic;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicChannelOption;
import io.netty.handler.codec.quic.QuicClientCodecBuilder;
import io.netty.handler.codec.quic.QuicCodecBuilder;
import io.netty.handler.codec.quic.QuicServerCodecBuilder;
import io.netty.handler.codec.quic.QuicSslContextBuilder;
import io.netty.handler.codec.quic.QuicStreamChannel;
import io.netty.handler.codec.quic.QuicStreamType;
import io.netty.handler.codec.quic.SegmentedDatagramPacketAllocator;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Netty's QUIC, which is Cloudflare's quiche, with an event loop for each end. It is spared both
 * copies: it sends from one direct buffer, and its receiver only counts bytes.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write shows as a block that never comes.
final class NettyPipe implements Pipe {
  /** How datagrams reach the kernel. */
  enum Sockets {
    /** The JDK's sockets: a system call for each packet. */
    NIO("nio"),
    /** Netty's native Linux sockets, with many packets in each call (UDP GSO and GRO). */
    OFFLOAD("offload");

    final String label;

    Sockets(String label) {
      this.label = label;
    }

    @Nullable Throwable obstacle() {
      return Quic.isAvailable() && this == OFFLOAD
          ? Epoll.unavailabilityCause()
          : Quic.unavailabilityCause();
    }
  }

  /** How blocks map to streams. */
  enum Streams {
    EACH_BLOCK("stream-per-block"),
    ONE("one-stream");

    final String label;

    Streams(String label) {
      this.label = label;
    }
  }

  private static final int IPV4_AND_UDP_BYTES = 28;
  private static final int MAX_SEGMENTS_PER_CALL = 32;
  private static final int MAX_BYTES_PER_CALL = 65_000;
  private static final int MAX_STREAMS = 10_000;

  private final Sockets sockets;
  private final int datagramBytes;
  private final EventLoopGroup loops;
  private final ByteBuf block;
  private final QuicChannel connection;
  private final @Nullable QuicStreamChannel onlyStream;
  private volatile @Nullable Throwable failure;

  NettyPipe(int blockBytes, Runnable onBlock, Sockets sockets, Streams streams) throws Exception {
    this.sockets = sockets;
    datagramBytes = Loopback.packetBytes() - IPV4_AND_UDP_BYTES;
    loops =
        new MultiThreadIoEventLoopGroup(
            2, sockets == Sockets.NIO ? NioIoHandler.newFactory() : EpollIoHandler.newFactory());
    block = Unpooled.directBuffer(blockBytes).writeBytes(Loopback.randomBytes(blockBytes));
    Credentials credentials = Loopback.credentials();
    Channel server = bind(serverCodec(credentials, blockBytes, onBlock));
    connection =
        QuicChannel.newBootstrap(bind(clientCodec(credentials)))
            .option(QuicChannelOption.SEGMENTED_DATAGRAM_PACKET_ALLOCATOR, segments())
            .streamHandler(new ChannelInboundHandlerAdapter())
            .remoteAddress(server.localAddress())
            .connect()
            .get(10, SECONDS);
    onlyStream = streams == Streams.ONE ? newStream().get(10, SECONDS) : null;
  }

  @Override
  public void send() throws IOException {
    if (failure != null) {
      throw new IOException("Netty could not open a stream", failure);
    }
    if (onlyStream != null) {
      onlyStream.writeAndFlush(block.retainedDuplicate());
    } else {
      connection.eventLoop().execute(this::sendOnNewStream);
    }
  }

  @Override
  public long packetsSent() {
    return connection.collectStats().syncUninterruptibly().getNow().sent();
  }

  @Override
  public void close() {
    connection.close().awaitUninterruptibly();
    loops.shutdownGracefully(0, 1, SECONDS).awaitUninterruptibly();
    block.release();
  }

  private void sendOnNewStream() {
    Future<QuicStreamChannel> stream = newStream();
    stream.addListener(
        opened -> {
          if (opened.isSuccess()) {
            stream
                .getNow()
                .writeAndFlush(new DefaultQuicStreamFrame(block.retainedDuplicate(), true));
          } else {
            failure = opened.cause();
          }
        });
  }

  private Future<QuicStreamChannel> newStream() {
    return connection.createStream(QuicStreamType.UNIDIRECTIONAL, null);
  }

  private ChannelHandler serverCodec(Credentials credentials, int blockBytes, Runnable onBlock) {
    return configure(new QuicServerCodecBuilder())
        .sslContext(
            QuicSslContextBuilder.forServer(
                    credentials.privateKey(), null, credentials.certificate())
                .applicationProtocols(Loopback.PROTOCOL)
                .build())
        .option(QuicChannelOption.SEGMENTED_DATAGRAM_PACKET_ALLOCATOR, segments())
        .streamHandler(
            new ChannelInitializer<QuicStreamChannel>() {
              @Override
              protected void initChannel(QuicStreamChannel stream) {
                stream.pipeline().addLast(new Reader(new BlockCounter(blockBytes, onBlock)));
              }
            })
        .build();
  }

  private ChannelHandler clientCodec(Credentials credentials) {
    return configure(new QuicClientCodecBuilder())
        .sslContext(
            QuicSslContextBuilder.forClient()
                .trustManager(credentials.certificate())
                .endpointIdentificationAlgorithm(null)
                .applicationProtocols(Loopback.PROTOCOL)
                .build())
        .build();
  }

  private <B extends QuicCodecBuilder<B>> B configure(B codec) {
    return codec
        .maxIdleTimeout(Loopback.IDLE_SECONDS, SECONDS)
        .maxSendUdpPayloadSize(datagramBytes)
        .maxRecvUdpPayloadSize(datagramBytes)
        .initialMaxData(Loopback.WINDOW_BYTES)
        .initialMaxStreamDataUnidirectional(Loopback.WINDOW_BYTES)
        .initialMaxStreamsUnidirectional(MAX_STREAMS);
  }

  private SegmentedDatagramPacketAllocator segments() {
    return sockets == Sockets.NIO
        ? SegmentedDatagramPacketAllocator.NONE
        : EpollQuicUtils.newSegmentedAllocator(
            Math.min(MAX_SEGMENTS_PER_CALL, MAX_BYTES_PER_CALL / datagramBytes));
  }

  private Channel bind(ChannelHandler codec) throws InterruptedException {
    Bootstrap socket =
        new Bootstrap()
            .group(loops)
            .handler(codec)
            .option(ChannelOption.SO_RCVBUF, Loopback.SOCKET_BUFFER_BYTES)
            .option(ChannelOption.SO_SNDBUF, Loopback.SOCKET_BUFFER_BYTES);
    if (sockets == Sockets.NIO) {
      // By default it reads one datagram for each wake-up.
      socket
          .channel(NioDatagramChannel.class)
          .option(
              ChannelOption.RECVBUF_ALLOCATOR,
              new FixedRecvByteBufAllocator(datagramBytes).maxMessagesPerRead(64));
    } else {
      socket
          .channel(EpollDatagramChannel.class)
          .option(EpollChannelOption.UDP_GRO, true)
          .option(
              ChannelOption.RECVBUF_ALLOCATOR,
              new FixedRecvByteBufAllocator(1 << 16).maxMessagesPerRead(16));
    }
    return socket.bind(Loopback.ANY_PORT).sync().channel();
  }

  private static final class Reader extends SimpleChannelInboundHandler<ByteBuf> {
    private final BlockCounter blocks;

    Reader(BlockCounter blocks) {
      this.blocks = blocks;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
      blocks.add(bytes.readableBytes());
    }
  }
}
