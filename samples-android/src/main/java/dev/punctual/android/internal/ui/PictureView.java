package dev.punctual.android.internal.ui;

import android.content.Context;
import android.util.AttributeSet;
import android.util.Size;
import android.view.Surface;
import android.view.SurfaceHolder;
import android.view.SurfaceView;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A surface as large as its room allows while keeping the picture's shape. */
public final class PictureView extends SurfaceView {
  private Size picture = new Size(1, 1);

  public PictureView(Context context, AttributeSet attributes) {
    super(context, attributes);
  }

  void setPictureSize(Size size) {
    if (!size.equals(picture)) {
      picture = size;
      requestLayout();
    }
  }

  /** The listener gets the surface whenever its size is set, and null with no size when it goes. */
  void setSurfaceListener(BiConsumer<@Nullable Surface, Size> listener) {
    getHolder()
        .addCallback(
            new SurfaceHolder.Callback() {
              @Override
              public void surfaceCreated(SurfaceHolder holder) {}

              @Override
              public void surfaceChanged(SurfaceHolder holder, int format, int width, int height) {
                listener.accept(holder.getSurface(), new Size(width, height));
              }

              @Override
              public void surfaceDestroyed(SurfaceHolder holder) {
                listener.accept(null, new Size(0, 0));
              }
            });
  }

  @Override
  protected void onMeasure(int widthSpec, int heightSpec) {
    float scale =
        Math.min(
            (float) MeasureSpec.getSize(widthSpec) / picture.getWidth(),
            (float) MeasureSpec.getSize(heightSpec) / picture.getHeight());
    setMeasuredDimension(
        Math.round(scale * picture.getWidth()), Math.round(scale * picture.getHeight()));
  }
}
