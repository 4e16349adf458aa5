package dev.punctual.desktop.internal.codec;

import java.awt.Insets;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.IntPointer;
import org.jspecify.annotations.Nullable;

/**
 * What a file says of how to show a stored picture: cut off the margins, then swap rows and
 * columns, then mirror. Phones store a portrait this way.
 */
public record Framing(
    Insets margins, boolean transposed, boolean mirroredAcross, boolean mirroredDown) {
  /** From the container's cropping and the display matrix, either of which may be absent. */
  static Framing of(@Nullable BytePointer cropping, @Nullable BytePointer displayMatrix) {
    Insets margins = new Insets(0, 0, 0, 0);
    if (cropping != null) {
      IntBuffer sides =
          cropping.capacity(16).asByteBuffer().order(ByteOrder.LITTLE_ENDIAN).asIntBuffer();
      margins.set(sides.get(0), sides.get(2), sides.get(1), sides.get(3));
    }
    if (displayMatrix == null) {
      return new Framing(margins, false, false, false);
    }
    // A stored point (x, y) is shown at (x m[0] + y m[3], x m[1] + y m[4]).
    IntPointer m = new IntPointer(displayMatrix);
    boolean transposed = Math.abs((long) m.get(1)) > Math.abs((long) m.get(0));
    return new Framing(
        margins, transposed, m.get(transposed ? 3 : 0) < 0, m.get(transposed ? 1 : 4) < 0);
  }
}
