package dev.punctual.desktop.internal.source;

import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.codec.Size;

/** Where a participant's pictures come from. One thread reads it. */
public interface VideoSource extends AutoCloseable {
  /** The size to send. A picture of another shape goes between black bars. */
  Size size();

  /** The picture for a time since the start. Times never go back. */
  Picture pictureAt(long timeMicros);

  @Override
  void close();
}
