package dev.punctual.internal.endpoint;

import static java.util.Objects.requireNonNull;

import dev.punctual.Connection;
import dev.punctual.ConnectionOptions;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.fuzz.internal.EngineChecks;
import dev.punctual.fuzz.internal.PacketsFuzzer;
import dev.punctual.fuzz.internal.Seeds;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.kwik.Established;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.packet.TrafficKeys;
import dev.punctual.internal.runtime.EngineDriver;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Sockets;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.Negotiation;
import dev.punctual.internal.wire.QuicFrameType;
import dev.punctual.internal.wire.TransportParameters;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Plays the client against a server's table of paths. An input is a byte that says whether the
 * client is one of ours, and then packets: which of the server's IDs it carries, a pause, a length
 * and frames. However it goes, the server keeps few paths and IDs, and uses no nonce twice.
 */
public final class PathsFuzzer implements ConnectionSide {
  private static final ConnectionOptions OPTIONS = ConnectionOptions.defaults();
  private static final int MAX_IDS = 4 + 2 * OPTIONS.maxPaths();
  private static final int MAX_PACKETS = 100;

  private final List<ByteBuffer> ids = new ArrayList<>(List.of(ByteBuffer.allocate(8)));
  private final PathTable table;
  private final Engine engine;
  private long randomNumber;
  private long nowMicros = 1_000_000;

  private PathsFuzzer(boolean ours) throws ProtocolViolation {
    TransportParameters offer = Negotiation.offer(OPTIONS);
    Agreement agreement = Negotiation.agree(OPTIONS, false, ours ? offer : offer.remove(0x2c7a00));
    TrafficKeys keys = new PacketsFuzzer.Keys();
    Established start =
        new Established(
            agreement, keys, keys, new byte[8], new byte[8], null, null, 4, true, 20_000);
    table =
        new PathTable(
            start,
            from(0),
            this,
            ByteBuffer.allocate(Sockets.MAX_DATAGRAM_BYTES),
            count -> ByteBuffer.allocate(count).putLong(++randomNumber).array());
    engine =
        Engine.create(
            OPTIONS,
            agreement,
            new Engine.Start(nowMicros, 1L << 50, 20_000),
            table.oldest(),
            new EngineChecks());
    table.attach(engine);
    table.greet();
  }

  public static void fuzzerTestOneInput(byte[] input) {
    ByteBuffer in = ByteBuffer.wrap(input);
    try {
      PathsFuzzer fuzzer = new PathsFuzzer(in.hasRemaining() && in.get() % 2 == 0);
      for (int number = 0; number < MAX_PACKETS && in.remaining() >= 3; number++) {
        fuzzer.take(number, in);
      }
    } catch (ProtocolViolation refused) {
      // The one way to refuse a packet.
    }
  }

  /** A path is opened, validated, made a backup and abandoned; limits and retirements. */
  public static List<byte[]> seeds() {
    String newId = "7e78 01 00 00 01 07" + "00".repeat(16);
    return Seeds.hex(
        "00 000016"
            + newId
            + "040109 1a 0102030405060708 040109 1b 0000000000000006 040109 1b 0000000000000007 040104 7e76 01 00 001004 7e75 01 00 00ff01 01 000106 3e 01 00 00 00 00",
        "01 00000e 7e7a 09 7e7b 03 7e7c 02 00 7e79 01 00 000104 7e75 02 00 00ff04 7e77 03 05");
  }

  private void take(long number, ByteBuffer in) throws ProtocolViolation {
    int choice = in.get() & 0xff;
    nowMicros += 4_000L * (in.get() & 0xff);
    byte[] frames = new byte[Math.min(in.get() & 0xff, in.remaining())];
    in.get(frames);
    byte[] packet =
        ByteBuffer.allocate(9)
            .put((byte) 0x40)
            .put(ids.get(choice % 16 % ids.size()).duplicate())
            .array();
    FourTuple from = from(choice / 16);
    QuicPath path =
        table.pathOf(requireNonNull(table.slotOf(packet, packet.length)), from, nowMicros);
    if (path != null) {
      boolean newest =
          path.engine()
              .onPacket(number, ByteBuffer.wrap(frames), Ecn.NOT_ECT, nowMicros, nowMicros);
      path.frames().followPeer(from, packet, 1200, newest, nowMicros);
      for (ByteBuffer frame : table.heldFrames) {
        takeFrame(path, frame);
      }
      table.heldFrames.clear();
    }
    table.runTimers(nowMicros);
    for (int sent = 0; engine.sendNext(nowMicros); sent++) {
      EngineChecks.check(sent < 1_000, "the engine sends without end");
    }
    EngineChecks.check(table.live().size() <= OPTIONS.maxPaths(), "there are too many paths");
    EngineChecks.check(ids.size() <= MAX_IDS, "too many IDs lead to the connection");
  }

  private void takeFrame(QuicPath path, ByteBuffer frame) throws ProtocolViolation {
    int type = (int) Varint.read(frame);
    if (type == QuicFrameType.PATH_RESPONSE) {
      path.onResponse(frame.getLong(), nowMicros);
    } else if (QuicFrameType.isMultipath(type)
        || type == QuicFrameType.NEW_CONNECTION_ID
        || type == QuicFrameType.RETIRE_CONNECTION_ID) {
      table.onFrame(type, frame, nowMicros);
    }
  }

  private static FourTuple from(int port) {
    InetAddress host = InetAddress.getLoopbackAddress();
    return new FourTuple(new InetSocketAddress(host, 1), new InetSocketAddress(host, 2 + port));
  }

  @Override
  public void send(ByteBuffer datagram, FourTuple path, Ecn ecn) {}

  @Override
  public byte[] addRoute(byte[] localId) {
    ids.add(ByteBuffer.wrap(localId));
    return new byte[ConnectionIds.RESET_TOKEN_BYTES];
  }

  @Override
  public void removeRoute(byte[] localId) {
    ids.remove(ByteBuffer.wrap(localId));
  }

  @Override
  public void onOpen(Connection connection, EngineDriver driver) {}

  @Override
  public void onEnded(Ending ending) {}

  @Override
  public void release() {}
}
