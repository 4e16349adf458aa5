package dev.punctual.internal.media;

import dev.punctual.Connection;
import dev.punctual.Delivery;
import dev.punctual.SendResult;
import dev.punctual.internal.media.FramesInFlight.Sent;
import dev.punctual.internal.media.Message.Announce;
import dev.punctual.internal.media.Message.End;
import dev.punctual.internal.media.Message.Frame;
import dev.punctual.internal.media.Message.KeyFrameRequest;
import dev.punctual.internal.media.Message.RateLimit;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The sending half of a session: its open tracks, their blocks and their shares of the rate. */
final class Publisher {
  private final Outbox outbox;
  private final Map<Long, TrackSender> tracks = new LinkedHashMap<>();
  private final Map<Long, Sent> byBlockId = new HashMap<>();
  private @Nullable Connection connection;
  private long nextTrackId;
  private long targetBitsPerSecond;
  private long divideAtMicros = AlarmClock.NEVER;

  /** No track has anything to do before this, so a frame's cost does not grow with the tracks. */
  private long pollAtMicros = AlarmClock.NEVER;

  private boolean stopped;

  Publisher(Outbox outbox) {
    this.outbox = outbox;
  }

  void open(Connection opened) {
    connection = opened;
    onTargetRate(opened.estimate().targetBitsPerSecond());
  }

  /** Takes no more tracks or frames. */
  void stop() {
    stopped = true;
    tracks.values().forEach(track -> track.open = false);
    tracks.clear();
  }

  TrackSender publish(TrackSpec spec, EncoderListener encoder, long nowMicros) {
    if (tracks.size() == MediaSession.MAX_TRACKS) {
      throw new IllegalStateException(MediaSession.MAX_TRACKS + " tracks are open already");
    }
    for (TrackSender other : tracks.values()) {
      if (other.spec.source().equals(spec.source()) && other.spec.name().equals(spec.name())) {
        throw new IllegalArgumentException(other.spec + " is open already");
      }
    }
    TrackSender track = new TrackSender(nextTrackId++, spec, encoder, this);
    if (!stopped) {
      tracks.put(track.id, track);
      track.open = true;
      outbox.send(new Announce(spec), nowMicros);
      divideSoon();
    }
    return track;
  }

  void close(TrackSender track, long nowMicros) {
    if (tracks.remove(track.id) != null) {
      track.open = false;
      outbox.send(new End(track.id, track.nextSequence()), nowMicros);
      divideSoon();
    }
  }

  void setRateRange(TrackSender track, long minBitsPerSecond, long maxBitsPerSecond) {
    Checks.checkRateRange(track.spec.kind(), minBitsPerSecond, maxBitsPerSecond);
    track.share.setRange(minBitsPerSecond, maxBitsPerSecond);
    divideSoon();
  }

  int maxFrameBytes(TrackSpec spec) {
    int blockBytes = connection == null ? Integer.MAX_VALUE : connection.maxBlockBytes();
    int roomBytes = spec.kind() == TrackKind.DATA ? Outbox.WINDOW_BYTES : FrameBudget.MAX_BYTES;
    return Math.min(blockBytes, roomBytes) - MediaWire.MAX_FRAME_HEADER_BYTES;
  }

  boolean sendMessage(TrackSender track, Frame message, Runnable whenDelivered, long nowMicros) {
    return track.open
        && outbox.offer(MediaWire.encode(message), track.spec.delivery(), whenDelivered, nowMicros);
  }

  /** Sends a frame, and returns its block's ID; empty if it was refused. */
  OptionalLong sendFrame(TrackSender track, Frame frame, Delivery delivery) {
    if (connection == null || !track.open) {
      return OptionalLong.empty();
    }
    SendResult result = connection.send(MediaWire.encodeBriefly(frame), delivery);
    return result.accepted() ? OptionalLong.of(result.blockId()) : OptionalLong.empty();
  }

  void expectOutcome(Sent frame) {
    byBlockId.put(frame.blockId(), frame);
  }

  /** Returns false unless the block was a frame that it still expected. */
  boolean onDelivered(long blockId, boolean onTime) {
    Sent frame = byBlockId.remove(blockId);
    if (frame == null) {
      return false;
    }
    frame.track().onDelivered(frame, onTime);
    if (frame.outsized()) {
      // The target gets time to recover from the frame's backlog.
      tracks.values().forEach(track -> track.share.reprieve());
      divideSoon();
    }
    return true;
  }

  void onDropped(long blockId, long nowMicros) {
    Sent frame = byBlockId.remove(blockId);
    if (frame == null || connection == null) {
      return;
    }
    for (Sent dependent : frame.track().onDropped(frame, nowMicros)) {
      byBlockId.remove(dependent.blockId());
      // If this is refused, the block's deadline ends it a little later.
      connection.retreat(dependent.blockId());
    }
    if (frame.track().spec.kind() == TrackKind.VIDEO) {
      divideSoon();
    }
  }

  void onKeyFrameRequest(KeyFrameRequest request) {
    TrackSender track = tracks.get(request.trackId());
    if (track != null) {
      track.onKeyFrameRequest(request.fromSequence());
      onChanged(track);
    }
  }

  void onRateLimit(RateLimit limit) {
    TrackSender track = tracks.get(limit.trackId());
    if (track != null) {
      track.share.setPeersLimit(limit.bitsPerSecond());
      divideSoon();
    }
  }

  /** The track may have something new to tell its encoder. */
  void onChanged(TrackSender track) {
    if (track.open) {
      pollAtMicros = Math.min(pollAtMicros, track.wakeAtMicros());
    }
  }

  void divideSoon() {
    divideAtMicros = 0;
  }

  void onTargetRate(long bitsPerSecond) {
    if (bitsPerSecond != targetBitsPerSecond) {
      targetBitsPerSecond = bitsPerSecond;
      divideSoon();
    }
  }

  void poll(long nowMicros, Executor callbacks) {
    if (nowMicros < wakeAtMicros()) {
      return;
    }
    if (nowMicros >= divideAtMicros) {
      List<RateShare> shares = new ArrayList<>();
      tracks.values().forEach(track -> shares.add(track.share));
      boolean bursting = tracks.values().stream().anyMatch(TrackSender::isBursting);
      divideAtMicros = RateDivision.divide(shares, targetBitsPerSecond, bursting, nowMicros);
    }
    pollAtMicros = AlarmClock.NEVER;
    for (TrackSender track : tracks.values()) {
      track.poll(nowMicros, callbacks);
      pollAtMicros = Math.min(pollAtMicros, track.wakeAtMicros());
    }
  }

  long wakeAtMicros() {
    return Math.min(divideAtMicros, pollAtMicros);
  }
}
