package dev.punctual.android.testing;

import android.graphics.SurfaceTexture;
import android.media.Image;
import android.media.ImageReader;
import android.os.Handler;
import android.view.Surface;
import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;
import org.robolectric.annotation.RealObject;
import org.robolectric.shadow.api.Shadow;

/** Lets a test play the camera's sensor. */
@Implements(ImageReader.class)
public class FakeImageReader {
  private static volatile FakeImageReader open;

  @RealObject private ImageReader reader;
  private final Surface surface = new Surface(new SurfaceTexture(0));
  private FakePicture picture;
  private Runnable announcePicture;

  public static boolean isOpen() {
    return open != null;
  }

  /** Zero if no reader is open. */
  public static int openWidth() {
    FakeImageReader target = open;
    return target == null ? 0 : target.picture.getWidth();
  }

  /** Gives the open reader, if there is one, a picture. */
  public static void expose() {
    FakeImageReader target = open;
    if (target != null) {
      target.announcePicture.run();
    }
  }

  @Implementation
  protected static ImageReader newInstance(int width, int height, int format, int maxImages) {
    ImageReader reader = Shadow.newInstanceOf(ImageReader.class);
    Shadow.<FakeImageReader>extract(reader).picture = FakePicture.card(width, height);
    return reader;
  }

  @Implementation
  protected void setOnImageAvailableListener(
      ImageReader.OnImageAvailableListener listener, Handler handler) {
    announcePicture = () -> handler.post(() -> listener.onImageAvailable(reader));
    open = this;
  }

  @Implementation
  protected Surface getSurface() {
    return surface;
  }

  @Implementation
  protected Image acquireLatestImage() {
    picture.takenNanos = System.nanoTime();
    return picture;
  }

  @Implementation
  protected void close() {
    if (this.equals(open)) {
      open = null;
    }
  }
}
