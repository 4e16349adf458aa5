package dev.punctual.internal.media;

import dev.punctual.Connection;
import dev.punctual.Delivery;
import dev.punctual.SendResult;
import dev.punctual.internal.media.Message.Announce;
import dev.punctual.internal.media.Message.End;
import dev.punctual.internal.media.Message.Frame;
import dev.punctual.internal.media.Message.KeyFrameRequest;
import dev.punctual.internal.media.TrackSender.InFlight;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.MediaSession;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The sending half of a session: its open tracks, their blocks and their shares of the rate. */
final class Publisher {
  private final Outbox outbox;
  private final Map<Long, TrackSender> tracks = new LinkedHashMap<>();
  private final Map<Long, InFlight> byBlockId = new HashMap<>();
  private @Nullable Connection connection;
  private long nextTrackId;
  private long targetBitsPerSecond;
  private long divideAtMicros = AlarmClock.NEVER;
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
      outbox.send(new Announce(spec), nowMicros);
      divideAtMicros = 0;
    }
    return track;
  }

  void close(TrackSender track, long nowMicros) {
    if (tracks.remove(track.id) != null) {
      outbox.send(new End(track.id, track.nextSequence()), nowMicros);
      divideAtMicros = 0;
    }
  }

  void setRateRange(TrackSender track, long minBitsPerSecond, long maxBitsPerSecond) {
    Checks.checkRateRange(track.spec.kind(), minBitsPerSecond, maxBitsPerSecond);
    track.share.setRange(minBitsPerSecond, maxBitsPerSecond);
    divideAtMicros = 0;
  }

  int maxFrameBytes(TrackSpec spec) {
    int blockBytes = connection == null ? Integer.MAX_VALUE : connection.maxBlockBytes();
    int roomBytes = spec.kind() == TrackKind.DATA ? Outbox.WINDOW_BYTES : FrameBudget.MAX_BYTES;
    return Math.min(blockBytes, roomBytes) - MediaWire.MAX_FRAME_HEADER_BYTES;
  }

  boolean sendMessage(TrackSender track, Frame message, Runnable whenDelivered, long nowMicros) {
    return tracks.containsKey(track.id)
        && outbox.offer(MediaWire.encode(message), track.spec.delivery(), whenDelivered, nowMicros);
  }

  /** Sends a frame; null if it was refused. */
  @Nullable InFlight sendFrame(TrackSender track, Frame frame, Delivery delivery, long lastKey) {
    if (connection == null || !tracks.containsKey(track.id)) {
      return null;
    }
    SendResult result = connection.send(MediaWire.encode(frame), delivery);
    if (!result.accepted()) {
      return null;
    }
    InFlight sent =
        new InFlight(
            track,
            result.blockId(),
            frame.sequence(),
            frame.type() == FrameType.KEY ? frame.sequence() : lastKey,
            frame.type(),
            frame.payload().remaining());
    byBlockId.put(sent.blockId(), sent);
    return sent;
  }

  void onDelivered(long blockId, boolean onTime) {
    InFlight frame = byBlockId.remove(blockId);
    if (frame != null) {
      frame.track().onDelivered(frame, onTime);
    }
  }

  void onDropped(long blockId) {
    InFlight frame = byBlockId.remove(blockId);
    if (frame == null || connection == null) {
      return;
    }
    for (InFlight dependent : frame.track().onDropped(frame)) {
      byBlockId.remove(dependent.blockId());
      // If this is refused, the block's deadline ends it a little later.
      connection.retreat(dependent.blockId());
    }
  }

  void onKeyFrameRequest(KeyFrameRequest request) {
    TrackSender track = tracks.get(request.trackId());
    if (track != null) {
      track.onKeyFrameRequest(request.fromSequence());
    }
  }

  void onTargetRate(long bitsPerSecond) {
    if (bitsPerSecond != targetBitsPerSecond) {
      targetBitsPerSecond = bitsPerSecond;
      divideAtMicros = 0;
    }
  }

  void poll(long nowMicros, Executor callbacks) {
    if (nowMicros >= divideAtMicros) {
      List<RateShare> shares = new ArrayList<>();
      tracks.values().forEach(track -> shares.add(track.share));
      RateShare.divide(shares, targetBitsPerSecond, nowMicros);
      divideAtMicros =
          shares.stream().mapToLong(RateShare::wakeAtMicros).min().orElse(AlarmClock.NEVER);
    }
    for (TrackSender track : tracks.values()) {
      track.poll(nowMicros, callbacks);
    }
  }

  long wakeAtMicros() {
    long wakeAtMicros = divideAtMicros;
    for (TrackSender track : tracks.values()) {
      wakeAtMicros = Math.min(wakeAtMicros, track.wakeAtMicros());
    }
    return wakeAtMicros;
  }
}
