package dev.punctual.internal.webtransport;

import static dev.punctual.internal.wire.Bytes.integers;
import static dev.punctual.internal.wire.Bytes.joined;

import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.engine.RecordingListener;
import dev.punctual.internal.engine.Transport;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.Bytes;
import dev.punctual.internal.wire.FrameReader;
import dev.punctual.internal.wire.Frames;
import dev.punctual.internal.wire.Http3Terms;
import dev.punctual.internal.wire.TransportParameters;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A server's engine in virtual time, whose browser is played by a test, packet by packet. */
final class ScriptedBrowser extends RecordingListener implements Transport {
  static final long STREAM_CREDIT_BYTES = 2_000;

  final WebTransportStreams streams;
  final Engine engine;
  final List<Frames.Frame> frames = new ArrayList<>();
  final Set<Long> endedStreams = new HashSet<>();
  long nowMicros = 1_000_000;

  /** While set, the server's packets are lost. */
  boolean deaf;

  private final FrameReader reader;
  private final Map<Long, TreeMap<Long, Byte>> streamBytes = new HashMap<>();
  private final List<Long> unacknowledged = new ArrayList<>();
  private long nextNumber;
  private long nextBlockId;

  ScriptedBrowser() throws ProtocolViolation {
    ConnectionOptions options = ConnectionOptions.defaults();
    TransportParameters parameters =
        new TransportParameters()
            .put(0x03, 1200)
            .put(0x04, 1 << 20)
            .put(0x05, STREAM_CREDIT_BYTES)
            .put(0x07, 1 << 20)
            .put(0x09, 3)
            .put(0x20, 65_535);
    Agreement agreement = Http3Terms.agree(options, parameters);
    reader = FrameReader.ofOwnPackets(agreement);
    streams = new WebTransportStreams(agreement);
    Engine.Start start = new Engine.Start(nowMicros, 0, 40_000);
    engine = Engine.create(options, agreement, streams, start, this, this);
  }

  /** A browser whose request has been accepted, and which knows that. */
  static ScriptedBrowser inSession() throws ProtocolViolation {
    ScriptedBrowser browser = new ScriptedBrowser();
    browser.ask();
    browser.streams.answer(true, browser.nowMicros);
    browser.pass(50_000);
    return browser;
  }

  void ask() throws ProtocolViolation {
    write(2, 0, BrowserBytes.CONTROL, false);
    write(0, 0, BrowserBytes.connect("/call?room=7", "https://example.com"), false);
  }

  void write(long streamId, long offset, byte[] data, boolean fin) throws ProtocolViolation {
    send(joined(integers(fin ? 0x0f : 0x0e, streamId, offset, data.length), data));
  }

  void send(byte[] packet) throws ProtocolViolation {
    engine.onPacket(nextNumber++, ByteBuffer.wrap(packet), nowMicros, nowMicros);
  }

  void submit(byte[] payload, Delivery delivery) {
    engine.submit(nextBlockId++, payload, payload.length, delivery, nowMicros, nowMicros);
  }

  /** Lets time pass, and acknowledges each millisecond what has been heard. */
  void pass(long micros) throws ProtocolViolation {
    for (long endMicros = nowMicros + micros; nowMicros < endMicros; nowMicros += 1_000) {
      for (long number : List.copyOf(unacknowledged)) {
        send(integers(0x02, number, 0, 0, 0));
      }
      unacknowledged.clear();
      while (engine.sendNext(nowMicros)) {}
    }
  }

  /** All that has come on a stream, in hexadecimal digits. */
  String read(long streamId) {
    StringBuilder digits = new StringBuilder();
    streamBytes
        .getOrDefault(streamId, new TreeMap<>())
        .values()
        .forEach(octet -> digits.append(HexFormat.of().toHexDigits(octet)));
    return digits.toString();
  }

  @Override
  public int overheadBytes() {
    return 56;
  }

  @Override
  public ByteBuffer startPacket(long packetNumber) {
    return ByteBuffer.allocate(1500);
  }

  @Override
  public void sendPacket(long packetNumber, ByteBuffer packet, Ecn ecn) {
    if (deaf) {
      return;
    }
    unacknowledged.add(packetNumber);
    try {
      Frames read = Frames.read(Bytes.written(out -> out.put(packet.duplicate().flip())), reader);
      frames.addAll(read.all);
      read.named("STREAM").forEach(frame -> onStream(frame.fields()));
    } catch (ProtocolViolation violation) {
      throw new AssertionError("the engine sent a bad packet", violation);
    }
  }

  private void onStream(List<Long> fields) {
    TreeMap<Long, Byte> bytes = streamBytes.computeIfAbsent(fields.get(0), id -> new TreeMap<>());
    for (int i = 3; i < fields.size(); i++) {
      bytes.put(fields.get(1) + i - 3, fields.get(i).byteValue());
    }
    if (fields.get(2) == 1) {
      endedStreams.add(fields.get(0));
    }
  }

  @Override
  public void onConnectionFrame(int type, ByteBuffer frame) {}

  @Override
  public void onReceived(long blockId, byte[] data, Delivery delivery, long dueMicros) {
    super.onReceived(blockId, data, delivery, dueMicros);
    engine.release(1, data.length);
  }
}
