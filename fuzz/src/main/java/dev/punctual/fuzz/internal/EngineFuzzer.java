package dev.punctual.fuzz.internal;

import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.Extension;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.gcc.Profile;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.engine.EnginePath;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.Negotiation;
import dev.punctual.internal.wire.TransportParameters;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;

/**
 * Plays the client against a server's live engine. An input is a byte of extensions, a byte of
 * settings, and then steps of two bytes: what to do, and an amount. A packet's frames follow its
 * step.
 *
 * <p>What the engine allocates, holds and computes must follow the length of the input, and never
 * the sizes that it names.
 */
public final class EngineFuzzer {
  private static final int SMALL_BLOCK_BYTES = 16_320;
  private static final int MAX_STEPS = 100;

  /** An engine that wakes this often in a row, each time at once and to no end, is spinning. */
  private static final int MAX_IDLE_WAKE_UPS = 100;

  private static final int MAX_TURNS_PER_STEP = 500;

  // The times allow for instrumentation, code that is not yet compiled, and a busy machine.
  private static final Cost PER_PATH = new Cost(32_000, 30_000_000);
  private static final Cost PER_INPUT_BYTE = new Cost(200, 50_000);
  private static final Cost PER_TURN = new Cost(1_000, 500_000);
  private static final int HELD_BYTES_PER_PEER_BYTE = 800;

  /** Loading a class costs much, but only once. */
  private static final int ATTEMPTS = 5;

  private static final byte[] PAYLOAD = new byte[SMALL_BLOCK_BYTES];

  private final EngineChecks checks = new EngineChecks();
  private final Engine engine;
  private long nowMicros = 1_000_000;
  private long packetNumber = -1;
  private EnginePath path;
  private long nextPathId = 1;
  private long blocks;
  private long paths = 1;
  private long turns;
  private long peerBytes;

  private EngineFuzzer(int extensionBits, int settingBits) throws ProtocolViolation {
    int maxBlockBytes =
        (settingBits & 16) == 0 ? SMALL_BLOCK_BYTES : ConnectionOptions.defaults().maxBlockBytes();
    ConnectionOptions.Builder builder =
        ConnectionOptions.builder()
            .maxBlockBytes(maxBlockBytes)
            .sendBufferBytes(2 * maxBlockBytes)
            .receiveBufferBytes(2 * maxBlockBytes)
            .congestionProfile((settingBits & 1) == 0 ? Profile.DEFAULT : Profile.CLASSIC)
            .disable(Extension.values());
    int bit = 1;
    for (Extension extension : Extension.values()) {
      if ((extensionBits & bit) != 0) {
        builder.enable(extension);
      }
      bit <<= 1;
    }
    ConnectionOptions options = builder.build();
    TransportParameters peer = Negotiation.offer(options);
    if ((settingBits & 2) != 0) {
      peer.put(0x04, 3_000).put(0x07, 1_000).put(0x09, 2); // Little credit.
    }
    if ((settingBits & 4) != 0) {
      peer.put(0x0a, 20).put(0x4ac26, 20).put(0x4ac07, 1); // The coarsest times.
    }
    if ((settingBits & 8) != 0) {
      peer.put(0x01, 1).put(0x03, 1200).put(0x0b, 0); // The least patience and packet size.
    }
    Agreement agreement = Negotiation.agree(options, false, peer);
    engine =
        Engine.create(
            options, agreement, new Engine.Start(nowMicros, 1L << 50, 20_000), checks, checks);
    path = engine.firstPath();
  }

  public static void fuzzerTestOneInput(byte[] input) throws ProtocolViolation {
    for (int attempt = 1; input.length >= 2; attempt++) {
      EngineFuzzer fuzzer = new EngineFuzzer(input[0], input[1]);
      Cost cost = Cost.of(() -> fuzzer.play(ByteBuffer.wrap(input, 2, input.length - 2)));
      Cost bound =
          Cost.NONE
              .plus(fuzzer.paths, PER_PATH)
              .plus(input.length, PER_INPUT_BYTE)
              .plus(fuzzer.turns, PER_TURN);
      if (cost.isWithin(bound)) {
        return;
      }
      EngineChecks.check(attempt < ATTEMPTS, "the input's " + cost + " is past " + bound);
    }
  }

  /**
   * Blocks in pieces; repair and a reset; feedback; loss; little credit; coarse times; large sizes
   * and offsets; two paths.
   */
  static List<byte[]> seeds() {
    return Seeds.hex(
        "fd00 0e14 1180 0220"
            + packet("3e 01 00 00 00 00 83178309 01 01 00 00 01 01 00 01 4400 05")
            + "1140 0280 1601 1110 0280 1e10 0250",
        "fd00"
            + packet("21 02 05 07 8001d4c0 01 0a 02 03 010203 42f5 4100")
            + packet("0f 02 03 02 0405")
            + "0700",
        "fd00"
            + packet("0e 02 04 04 05060708")
            + packet("7d7a 02 00 0a 03 02 03 0d0e0f10")
            + packet("7d7a 02 00 0a 03 02 04 01020304")
            + "0501"
            + packet("04 06 00 05 15 0a 4100"),
        "fd00 1140 0160 0250"
            + packet("83178307 03 00 00 03 01 00 02 4400 05 22 03 00 00 00 20 7d7b 01 8001e848")
            + "0220 0160"
            + packet("05 07 00")
            + "0300 0401 0600 0250",
        "fd00 1180 0250"
            + packet("02 07 00 01 00 03 01")
            + "2140 0250 2140 0250"
            + packet("02 0a 00 00 00")
            + "02f0",
        "0303 0140 0140 0140 0240"
            + packet("10 7000 11 03 7000 13 10 01")
            + "0250"
            + packet("02 02 00 00 02"),
        "0c0c 0110 0250"
            + packet("02 00 00 00 00 42f5 4100")
            + packet("1a 0102030405060708 1d 00 00"),
        "fd10"
            + packet("20 02 80200000 00 00 0a 02 01 00 0e 06 800ffffe 01 00")
            + "0f00"
            + packet("7d7a 0a 800ffffe 01 01 01 01 00 04 02 00 01"));
  }

  private static String packet(String frames) {
    return "00"
        + HexFormat.of().toHexDigits((byte) (frames.replace(" ", "").length() / 2))
        + frames;
  }

  private void play(ByteBuffer in) {
    try {
      for (int step = 0;
          step < MAX_STEPS && in.remaining() >= 2 && !engine.timedOut(nowMicros);
          step++) {
        act(in.get() & 0xff, in.get() & 0xff, in);
        pass(0);
        checks.checkEstimate(engine.estimate(nowMicros));
        EngineChecks.check(
            engine.unfinishedBytes() <= HELD_BYTES_PER_PEER_BYTE * (peerBytes + 4L * (step + 1)),
            "the peer's blocks hold far more than it sent");
      }
    } catch (ProtocolViolation refused) {
      // The engine's one way to refuse a packet.
    }
    engine.close(nowMicros);
    checks.checkOutcomes(blocks);
  }

  private void act(int action, int amount, ByteBuffer in) throws ProtocolViolation {
    int variant = action >> 3;
    switch (action & 7) {
      case 0 -> {
        byte[] frames = new byte[Math.min(amount, in.remaining())];
        in.get(frames);
        peerBytes += frames.length;
        packetNumber = Math.max(0, packetNumber + 1 + (variant < 16 ? variant : 15 - variant));
        path.onPacket(packetNumber, ByteBuffer.wrap(frames), Ecn.NOT_ECT, nowMicros, nowMicros);
      }
      case 1 -> {
        int sizeBytes = amount * amount / 4;
        engine.submit(blocks++, PAYLOAD, sizeBytes, delivery(variant), nowMicros, nowMicros);
      }
      case 2 -> pass((4L * amount * amount) << (variant / 8));
      case 3 -> engine.update(amount, delivery(variant), nowMicros);
      case 4 -> engine.retreat(amount);
      case 5 -> engine.cancelIncoming(amount);
      case 6 -> {
        paths++;
        changePaths(variant, amount);
      }
      default -> {
        engine.setShortOfMemory(variant % 2 == 1);
        checks.releaseCredit(engine);
      }
    }
  }

  /** Packets arrive by the latest path that was added, until it is abandoned. */
  private void changePaths(int variant, int amount) {
    switch (variant % 4) {
      case 0 -> path.onMigrated(nowMicros);
      case 1 -> {
        path = engine.addPath(nextPathId++, new EngineChecks(), nowMicros);
        path.onValidated(1_000L * amount, nowMicros);
      }
      case 2 -> path.setBackup(amount % 2 == 1);
      default -> {
        if (path != engine.firstPath()) {
          path.abandon(nowMicros);
          pass(1_000L * amount);
          path.discard(nowMicros);
          path = engine.firstPath();
        }
      }
    }
  }

  private void pass(long micros) {
    long endMicros = nowMicros + micros;
    int idleWakeUps = 0;
    for (int turn = 0; turn < MAX_TURNS_PER_STEP; turn++) {
      turns++;
      if (engine.sendNext(nowMicros)) {
        idleWakeUps = 0;
        continue;
      }
      long wakeMicros = engine.nextWakeMicros(nowMicros);
      idleWakeUps = wakeMicros == nowMicros + 1 ? idleWakeUps + 1 : 0;
      EngineChecks.check(idleWakeUps < MAX_IDLE_WAKE_UPS, "the engine spins");
      if (wakeMicros > endMicros && idleWakeUps == 0) {
        nowMicros = Math.max(nowMicros, endMicros);
        return;
      }
      nowMicros = wakeMicros;
    }
  }

  private static Delivery delivery(int variant) {
    int deadlineMillis = 25 * (variant % 8);
    Delivery delivery =
        deadlineMillis == 0
            ? Delivery.reliable()
            : Delivery.within(Duration.ofMillis(deadlineMillis));
    return delivery.withPriority(variant / 8);
  }
}
