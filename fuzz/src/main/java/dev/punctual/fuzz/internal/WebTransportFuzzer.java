package dev.punctual.fuzz.internal;

import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.webtransport.WebTransportStreams;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.Http3Terms;
import dev.punctual.internal.wire.TransportParameters;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * A browser's packets, each a length and its frames. They reach HTTP/3's streams, frames and
 * settings, the capsules, the request, the page's greeting and its blocks' labels.
 */
public final class WebTransportFuzzer {
  private static final ConnectionOptions OPTIONS = ConnectionOptions.defaults();
  private static final long STEP_MICROS = 30_000;
  private static final int MOST_HELD_PER_BYTE = 256;

  private static final String CONTROL = "0d 0a020a 00 0407 ab60374201 3301";
  private static final String REQUEST =
      "25 0a0022 0120 0000 cf d7 500161 c1 2702 3a70726f746f636f6c 0c 7765627472616e73706f7274";
  private static final String GREETING = "14 0a0411 4041 00 c000000070756e63 01 01 01 7fff 00";
  private static final String ACK = "05 0201000001";

  private WebTransportFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws ProtocolViolation {
    TransportParameters parameters =
        new TransportParameters().put(4, 9_000).put(5, 60).put(7, 4_000).put(9, 4).put(0x20, 1200);
    Agreement agreement = Http3Terms.agree(OPTIONS, parameters);
    WebTransportStreams streams = new WebTransportStreams(agreement);
    EngineChecks checks = new EngineChecks();
    Engine engine =
        Engine.create(OPTIONS, agreement, streams, new Engine.Start(0, 0, 1), checks, checks);
    ByteBuffer in = ByteBuffer.wrap(input);
    long nowMicros = 0;
    long blocks = 0;
    for (long packet = 0; in.hasRemaining() && streams.ending() == null; packet++) {
      byte[] frames = new byte[Math.min(in.get() & 0xff, in.remaining())];
      in.get(frames);
      try {
        if (frames.length > 0) {
          engine.onPacket(packet, ByteBuffer.wrap(frames), nowMicros, nowMicros);
        } else {
          streams.close(nowMicros);
        }
      } catch (ProtocolViolation violation) {
        break;
      }
      if (streams.request() != null) {
        streams.answer(input.length % 8 != 0, nowMicros);
        engine.submit(blocks++, new byte[100], 100, Delivery.reliable(), nowMicros, nowMicros);
      }
      for (int sent = 0; engine.sendNext(nowMicros); sent++) {
        EngineChecks.check(sent < 100, "the engine sends without end");
      }
      checks.releaseCredit(engine);
      EngineChecks.check(
          streams.heldBytes() <= (long) MOST_HELD_PER_BYTE * in.position(),
          "memory does not follow the bytes sent");
      nowMicros += STEP_MICROS;
    }
    engine.close(nowMicros);
    checks.checkOutcomes(blocks);
  }

  static List<byte[]> seeds() {
    String session = CONTROL + REQUEST + ACK;
    return Seeds.hex(
        session + "07 0b0e04 405400aa" + "04 04120000" + "03 050700" + "03 3000ff" + "00",
        session + GREETING + "0c 0b0e09 405400 0102030405 aa" + "04 1104 4400" + ACK,
        session + "0d 0f002209 0007 6843 04 00000000");
  }
}
