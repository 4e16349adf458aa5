package dev.punctual.internal.engine;

import dev.punctual.ConnectionOptions;
import dev.punctual.Extension;
import dev.punctual.dtp.internal.frame.StreamIds;
import dev.punctual.dtp.internal.receive.BlockReceiver;
import dev.punctual.dtp.internal.send.BlockSender;
import dev.punctual.dtp.internal.send.SendCredit;
import dev.punctual.gcc.CongestionController;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.Negotiation;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The parts of one connection's engine, which its incoming and outgoing sides share. */
final class Parts {
  final Counters counters = new Counters();
  final SentPackets sent = new SentPackets();
  final ReceivedPackets received = new ReceivedPackets();
  final ConnectionFrameQueue connectionFrames = new ConnectionFrameQueue();
  final Transport transport;
  final SessionClock clock;
  final Path path;
  final Liveness liveness;

  final AckScheduler acks;
  final FeedbackWriter feedback;
  final SendCredit credit;
  final BlockSender sender;
  final BlockReceiver receiver;
  final Estimates estimates;
  @Nullable EngineObserver observer;

  Parts(
      ConnectionOptions options,
      Agreement agreement,
      Engine.Start start,
      Transport transport,
      EngineListener listener,
      Supplier<CongestionController> newController) {
    long nowMicros = start.nowMicros();
    this.transport = transport;
    clock = new SessionClock(start);
    path =
        new Path(
            agreement,
            new RateControl(options, newController, nowMicros),
            new JumboPackets(transport::unfragmentedBytes),
            start.roundTripMicros());
    liveness = new Liveness(agreement.idleTimeoutMicros(), path.roundTrip, nowMicros);

    acks = new AckScheduler(path.roundTrip, nowMicros);
    feedback = new FeedbackWriter(agreement, clock, path.roundTrip, received);

    StreamIds streams = agreement.client() ? StreamIds.CLIENT : StreamIds.SERVER;
    Agreement.Peer peer = agreement.peer();
    credit = new SendCredit(peer.maxDataBytes(), peer.maxStreamDataBytes(), peer.maxStreams());
    sender =
        new BlockSender(
            new BlockSender.Settings(
                streams,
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
                streams,
                options.maxBlockBytes(),
                options.receiveBufferBytes(),
                Negotiation.MAX_INCOMING_BLOCKS),
            new ReceiverReporter(listener, counters, path));
    estimates = new Estimates(path, sender, listener, nowMicros);
  }
}
