package dev.punctual.android.internal.video;

import android.media.MediaFormat;
import android.os.Handler;
import android.util.Size;
import android.view.Surface;
import dev.punctual.android.internal.codec.AsyncCodec;
import dev.punctual.media.Codec;
import dev.punctual.media.FrameListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.rooms.Participant;
import dev.punctual.rooms.RemoteTrack;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decodes one participant's H.264 to a surface, on its handler's thread. With no surface it holds
 * no decoder, and the relay sends it nothing. Any thread may call it.
 */
public final class VideoPlayer implements FrameListener, AsyncCodec.Owner {
  private static final int MAX_FAILURES_IN_A_ROW = 3;

  private final RemoteTrack track;
  private final Handler handler;
  private final Consumer<String> onProblem;
  private volatile Size pictureSize;
  private volatile boolean ended;
  private volatile boolean drawing;
  private @Nullable Surface surface;
  private @Nullable AsyncCodec codec;
  private byte[] parameterSets = {};
  private boolean needsKeyFrame = true;
  private int failuresInARow;

  public VideoPlayer(RemoteTrack track, Handler handler, Consumer<String> onProblem) {
    this.track = track;
    this.handler = handler;
    this.onProblem = onProblem;
    pictureSize = new Size(track.spec().codec().width(), track.spec().codec().height());
    track.setShownSize(0, 0);
  }

  public Participant participant() {
    return track.participant();
  }

  /** False while the surface holds nothing, or only an old picture. */
  public boolean isShowing() {
    return drawing && track.isReceiving();
  }

  /** The size of the latest picture, which changes when the sender turns or lowers its quality. */
  public Size pictureSize() {
    return pictureSize;
  }

  public boolean hasEnded() {
    return ended;
  }

  /** Draws on {@code target} from the next key frame on, or with null and no size stops. */
  public void setSurface(@Nullable Surface target, Size shown) {
    handler.post(() -> drawOn(target));
    track.setShownSize(shown.getWidth(), shown.getHeight());
  }

  @Override
  public void onFrame(ReceivedFrame frame) {
    handler.post(() -> decode(frame));
  }

  @Override
  public void onEnded() {
    ended = true;
    handler.post(() -> drawOn(null));
  }

  @Override
  public void onOutputFormat(MediaFormat format) {
    failuresInARow = 0;
    drawing = true;
    pictureSize =
        new Size(
            visible(format, MediaFormat.KEY_WIDTH, "crop-left", "crop-right"),
            visible(format, MediaFormat.KEY_HEIGHT, "crop-top", "crop-bottom"));
  }

  @Override
  public void onCodecFailed(String cause) {
    releaseCodec();
    drawing = false;
    if (++failuresInARow == MAX_FAILURES_IN_A_ROW) {
      onProblem.accept(cause);
    }
  }

  private void drawOn(@Nullable Surface target) {
    if (Objects.equals(target, surface)) {
      return;
    }
    releaseCodec();
    surface = target;
    drawing = false;
    failuresInARow = 0;
    if (target != null) {
      track.requestKeyFrame();
    }
  }

  private void decode(ReceivedFrame frame) {
    if (surface == null || !surface.isValid() || failuresInARow >= MAX_FAILURES_IN_A_ROW) {
      needsKeyFrame = true;
      return;
    }
    if (frame.type() == FrameType.KEY) {
      // Not every decoder can change size while it runs.
      byte[] sets = AnnexB.parameterSets(frame.data());
      if (codec == null || !Arrays.equals(sets, parameterSets)) {
        restart(sets, surface);
      }
      needsKeyFrame = false;
    }
    if (needsKeyFrame || codec == null || !codec.offer(frame.data(), frame.presentationMicros())) {
      needsKeyFrame = true;
      track.requestKeyFrame();
    }
  }

  private void restart(byte[] sets, Surface target) {
    releaseCodec();
    parameterSets = sets;
    Codec announced = track.spec().codec();
    MediaFormat format =
        MediaFormat.createVideoFormat(
            MediaFormat.MIMETYPE_VIDEO_AVC, announced.width(), announced.height());
    if (sets.length > 0) {
      format.setByteBuffer("csd-0", ByteBuffer.wrap(sets));
    }
    format.setInteger(MediaFormat.KEY_PRIORITY, 0); // Real time.
    try {
      codec = AsyncCodec.decoder(format, target, handler, this);
    } catch (IOException e) {
      onCodecFailed(String.valueOf(e.getMessage()));
    }
  }

  private void releaseCodec() {
    if (codec != null) {
      codec.close();
    }
    codec = null;
  }

  /** A decoder pads to whole macroblocks, and gives the first and last pixels that are picture. */
  private static int visible(MediaFormat format, String sizeKey, String firstKey, String lastKey) {
    return format.containsKey(firstKey) && format.containsKey(lastKey)
        ? format.getInteger(lastKey) - format.getInteger(firstKey) + 1
        : format.getInteger(sizeKey);
  }
}
