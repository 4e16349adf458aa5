package dev.punctual.internal.engine;

import dev.punctual.ConnectionOptions;
import dev.punctual.Extension;
import dev.punctual.dtp.internal.SentFrames;
import dev.punctual.dtp.internal.frame.StreamIds;
import dev.punctual.dtp.internal.receive.BlockReceiver;
import dev.punctual.dtp.internal.send.BlockSender;
import dev.punctual.dtp.internal.send.SendCredit;
import dev.punctual.internal.engine.path.PathState;
import dev.punctual.internal.engine.report.Counters;
import dev.punctual.internal.engine.report.ReceiverReporter;
import dev.punctual.internal.engine.report.SenderReporter;
import dev.punctual.internal.engine.timestamps.WireClock;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.Negotiation;
import java.nio.ByteBuffer;

/** A connection's streams, each of which carries one block. They belong to no one path. */
final class Streams {
  final SendCredit credit;
  final BlockSender sender;
  final BlockReceiver receiver;

  Streams(
      ConnectionOptions options,
      Agreement agreement,
      WireClock clock,
      PathState path,
      EngineListener listener,
      Counters counters) {
    StreamIds ids = agreement.client() ? StreamIds.CLIENT : StreamIds.SERVER;
    Agreement.Peer peer = agreement.peer();
    credit = new SendCredit(peer.maxDataBytes(), peer.maxStreamDataBytes(), peer.maxStreams());
    sender =
        new BlockSender(
            new BlockSender.Settings(
                ids,
                agreement.has(Extension.BLOCK_INFO),
                agreement.has(Extension.REDUNDANCY),
                options.sendBufferBytes(),
                clock.unixOffsetMicros()),
            options.scheduling().get(),
            credit,
            path,
            new SenderReporter(listener, counters, path.rates));
    receiver =
        new BlockReceiver(
            new BlockReceiver.Settings(
                ids,
                options.maxBlockBytes(),
                options.receiveBufferBytes(),
                Negotiation.MAX_INCOMING_BLOCKS),
            new ReceiverReporter(listener, counters, path));
  }

  boolean hasWaiting() {
    return sender.readyBytes() > 0 || sender.owesControlFrames() || receiver.owesControlFrames();
  }

  /** Fills the rest of a packet: credit first, so that it never waits behind blocks. */
  void write(ByteBuffer out, SentFrames sent, long nowMicros) {
    receiver.write(out, sent);
    sender.write(out, sent, nowMicros);
  }

  void onLost(SentFrames sent) {
    sender.onLost(sent);
    receiver.onLost(sent);
  }

  void close() {
    sender.close();
    receiver.close();
  }
}
