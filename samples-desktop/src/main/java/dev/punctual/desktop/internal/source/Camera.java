package dev.punctual.desktop.internal.source;

import dev.punctual.desktop.internal.codec.CodecException;
import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.codec.Scaler;
import dev.punctual.desktop.internal.codec.Size;
import dev.punctual.desktop.internal.codec.StreamReader;
import java.awt.image.BufferedImage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** A camera. A thread of its own reads it, and only the latest picture is kept. */
public final class Camera implements VideoSource {
  private static final String SYSTEM = System.getProperty("os.name");

  private final Size size;
  private final BufferedImage latest;
  private final Scaler toPicture = new Scaler();
  private volatile boolean running = true;

  Camera(StreamReader reader, Size box) {
    if (!reader.next()) {
      reader.close();
      throw new CodecException("the camera gives no picture");
    }
    size = reader.picture().displaySize().within(box);
    latest = new BufferedImage(size.width(), size.height(), BufferedImage.TYPE_INT_RGB);
    Thread thread = new Thread(() -> capture(reader), "camera");
    thread.setDaemon(true);
    thread.start();
  }

  /** Opens a device: a path on Linux, a number or name on macOS, a name on Windows. */
  public static Camera open(String device, Size box) {
    if (SYSTEM.startsWith("Windows")) {
      return new Camera(StreamReader.openDevice("dshow", "video=" + device), box);
    }
    String driver = SYSTEM.startsWith("Mac") ? "avfoundation" : "v4l2";
    return new Camera(StreamReader.openDevice(driver, device), box);
  }

  /** The first camera, where it can be found without asking the user. */
  public static Optional<String> defaultDevice() {
    return SYSTEM.startsWith("Mac")
        ? Optional.of("default")
        : Optional.of("/dev/video0").filter(device -> Files.exists(Path.of(device)));
  }

  private void capture(StreamReader reader) {
    try (reader;
        Scaler toImage = new Scaler()) {
      do {
        synchronized (latest) {
          toImage.toImage(reader.picture(), latest);
        }
      } while (running && reader.next());
    } finally {
      running = false;
    }
  }

  @Override
  public Size size() {
    return size;
  }

  @Override
  public Picture pictureAt(long timeMicros) {
    if (!running) {
      throw new CodecException("the camera has stopped");
    }
    synchronized (latest) {
      return toPicture.fromImage(latest);
    }
  }

  @Override
  public void close() {
    running = false;
    toPicture.close();
  }
}
