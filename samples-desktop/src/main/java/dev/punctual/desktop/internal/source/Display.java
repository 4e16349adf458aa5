package dev.punctual.desktop.internal.source;

import dev.punctual.desktop.internal.codec.CodecException;
import dev.punctual.desktop.internal.codec.Size;
import java.awt.AWTException;
import java.awt.GraphicsEnvironment;
import java.awt.Rectangle;
import java.awt.Robot;
import java.awt.image.BufferedImage;

/** What the main display shows. */
public final class Display {
  private final Robot robot;

  /**
   * Prepares to look at it.
   *
   * @throws CodecException if the platform does not allow that
   */
  public Display() {
    try {
      robot = new Robot();
    } catch (AWTException | SecurityException | LinkageError e) {
      throw new CodecException("cannot share the screen: " + e.getMessage());
    }
  }

  public Size size() {
    Rectangle bounds = bounds();
    return new Size(bounds.width, bounds.height);
  }

  /** A new image of the whole display, at the size that it has now. */
  public BufferedImage capture() {
    return robot.createScreenCapture(bounds());
  }

  private static Rectangle bounds() {
    return GraphicsEnvironment.getLocalGraphicsEnvironment()
        .getDefaultScreenDevice()
        .getDefaultConfiguration()
        .getBounds();
  }
}
