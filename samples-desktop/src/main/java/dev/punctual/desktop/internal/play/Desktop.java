package dev.punctual.desktop.internal.play;

import dev.punctual.cli.internal.BadInputException;
import dev.punctual.desktop.internal.codec.CodecException;
import dev.punctual.desktop.internal.codec.Ffmpeg;
import dev.punctual.desktop.internal.codec.H264Decoder;
import dev.punctual.desktop.internal.codec.H264Encoder;
import dev.punctual.desktop.internal.codec.Opus;
import dev.punctual.desktop.internal.codec.OpusDecoder;
import dev.punctual.desktop.internal.codec.OpusEncoder;
import dev.punctual.desktop.internal.codec.Size;
import dev.punctual.desktop.internal.source.TestPattern;
import java.awt.AWTError;
import java.awt.GraphicsEnvironment;
import java.awt.event.WindowAdapter;
import java.awt.event.WindowEvent;
import java.io.IOException;
import javax.swing.JFrame;
import javax.swing.WindowConstants;

/** What the commands with pictures need from the machine. */
public final class Desktop {
  private Desktop() {}

  /** Loads the codecs, and makes sure of a display or of not using one. */
  public static void prepare(boolean headless) throws IOException {
    if (headless) {
      // Drawing into an image would otherwise connect to whatever DISPLAY names.
      System.setProperty("java.awt.headless", "true");
    } else if (!hasDisplay()) {
      throw new BadInputException("there is no display to open a window on; add --headless");
    }
    try {
      Ffmpeg.load();
      tryCodecs();
    } catch (CodecException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** The first use of each codec is slow, and must not fall to a session's listener. */
  private static void tryCodecs() {
    Size size = new Size(64, 64);
    try (TestPattern pattern = new TestPattern(size, "");
        H264Encoder h264 = new H264Encoder(size, 30, 100_000, true);
        H264Decoder pictures = new H264Decoder();
        OpusEncoder opus = new OpusEncoder();
        OpusDecoder sound = new OpusDecoder()) {
      h264.onTargetRate(100_000);
      if (h264.encode(pattern.pictureAt(0)).flatMap(f -> pictures.decode(f.bytes())).isEmpty()) {
        throw new CodecException("H.264 does not work on this machine");
      }
      sound.decode(opus.encode(new short[Opus.FRAME_SAMPLES]));
    }
  }

  private static boolean hasDisplay() {
    try {
      return !GraphicsEnvironment.isHeadless()
          && GraphicsEnvironment.getLocalGraphicsEnvironment().getScreenDevices().length > 0;
    } catch (AWTError | LinkageError e) {
      return false;
    }
  }

  /** A window that is not yet shown, and leaves its closing to {@code onClose}. */
  public static JFrame newWindow(String title, Runnable onClose) {
    JFrame frame = new JFrame(title);
    frame.setDefaultCloseOperation(WindowConstants.DO_NOTHING_ON_CLOSE);
    frame.addWindowListener(
        new WindowAdapter() {
          @Override
          public void windowClosing(WindowEvent event) {
            onClose.run();
          }
        });
    return frame;
  }
}
