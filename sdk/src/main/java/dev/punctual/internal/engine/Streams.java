package dev.punctual.internal.engine;

import dev.punctual.ConnectionOptions;
import dev.punctual.Extension;
import dev.punctual.dtp.internal.SentFrames;
import dev.punctual.dtp.internal.frame.StreamIds;
import dev.punctual.dtp.internal.receive.BlockReceiver;
import dev.punctual.dtp.internal.send.BlockSender;
import dev.punctual.dtp.internal.send.SendCredit;
import dev.punctual.internal.engine.path.PathSet;
import dev.punctual.internal.engine.report.Counters;
import dev.punctual.internal.engine.report.ReceiverReporter;
import dev.punctual.internal.engine.report.SenderReporter;
import dev.punctual.internal.engine.timestamps.WireClock;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.Negotiation;
import java.nio.ByteBuffer;

/** A connection's streams, most of which carry one block each. They belong to no one path. */
final class Streams {
  final StreamContent content;
  final SendCredit credit;
  final BlockSender sender;
  final BlockReceiver receiver;

  Streams(
      ConnectionOptions options,
      Agreement agreement,
      StreamContent content,
      WireClock clock,
      PathSet paths,
      EngineListener listener,
      Counters counters) {
    this.content = content;
    StreamIds ids = content.streamIds(agreement.client());
    Agreement.Peer peer = agreement.peer();
    credit =
        new SendCredit(
            peer.maxDataBytes(),
            peer.maxStreamDataBytes(),
            content.allowedBlocks(peer.maxStreams()));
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
            paths,
            new SenderReporter(listener, counters, paths.rates));
    receiver =
        new BlockReceiver(
            new BlockReceiver.Settings(
                ids,
                options.maxBlockBytes(),
                options.receiveBufferBytes(),
                Negotiation.MAX_INCOMING_BLOCKS),
            new ReceiverReporter(listener, counters, paths));
    content.attach(credit, sender, receiver);
  }

  /** The bytes of a block's stream: the payload itself, unless a header goes first. */
  byte[] withHeader(byte[] payload, int sizeBytes) {
    byte[] header = content.blockHeader();
    return header.length == 0
        ? payload
        : ByteBuffer.allocate(header.length + sizeBytes)
            .put(header)
            .put(payload, 0, sizeBytes)
            .array();
  }

  /** True if anything but blocks waits to be sent. */
  boolean owesControlFrames() {
    return sender.owesControlFrames() || receiver.owesControlFrames() || content.hasWaiting();
  }

  /** Fills the rest of a packet: credit first, so that it never waits behind blocks. */
  void write(ByteBuffer out, SentFrames sent, long nowMicros) {
    receiver.write(out, sent);
    content.write(out, sent);
    sender.write(out, sent, nowMicros);
  }

  void onLost(SentFrames sent) {
    sender.onLost(sent);
    receiver.onLost(sent);
    content.onLost(sent);
  }

  void close() {
    sender.close();
    receiver.close();
  }
}
