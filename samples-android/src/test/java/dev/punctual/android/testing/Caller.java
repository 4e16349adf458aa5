package dev.punctual.android.testing;

import dev.punctual.android.internal.codec.CallFormat;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackKind;
import dev.punctual.rooms.LocalTrack;
import dev.punctual.rooms.RemoteTrack;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.RoomException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Someone else in the room, who sends fixed frames and keeps those that come. */
@SuppressWarnings("MutablePublicArray")
public final class Caller implements EncoderListener, AutoCloseable {
  public static final byte[] OPUS_PACKET = {0x78, 11, 22, 33};

  public final List<ReceivedFrame> video = new CopyOnWriteArrayList<>();
  public final List<ReceivedFrame> audio = new CopyOnWriteArrayList<>();
  public final Room room;
  public final LocalTrack camera;
  public final LocalTrack microphone;

  private volatile boolean keyFrameWanted = true;

  public Caller(LoopbackRelay relay, String name) throws RoomException {
    room =
        Room.builder(LoopbackRelay.ROOM, name)
            .trust(relay.trust())
            .join(LoopbackRelay.HOST, relay.port(), this::keep);
    camera = room.publish(CallFormat.CAMERA, this);
    microphone = room.publish(CallFormat.MICROPHONE);
  }

  /** The others' tracks. */
  public List<RemoteTrack> tracks() {
    return room.participants().stream().flatMap(other -> other.tracks().stream()).toList();
  }

  /** Whether someone has a track of this kind that is not muted. */
  public boolean isOffered(TrackKind kind) {
    return tracks().stream().anyMatch(track -> track.spec().kind() == kind && !track.isMuted());
  }

  /** Sends a frame of each kind. Like an encoder, it makes a key frame only when asked. */
  public void sendFrames() {
    long nowMicros = System.nanoTime() / 1000;
    boolean key = keyFrameWanted;
    keyFrameWanted = false;
    camera.send(
        ByteBuffer.wrap(key ? FakeCodec.WHOLE_KEY_FRAME : FakeCodec.DELTA_FRAME),
        nowMicros,
        key ? FrameType.KEY : FrameType.DELTA);
    microphone.send(OPUS_PACKET, nowMicros);
  }

  @Override
  public void onTargetRate(long bitsPerSecond) {}

  @Override
  public void onKeyFrameRequest() {
    keyFrameWanted = true;
  }

  @Override
  public void close() {
    room.close();
  }

  private FrameListener keep(RemoteTrack track) {
    return track.spec().kind() == TrackKind.VIDEO ? video::add : audio::add;
  }
}
