package dev.punctual.desktop.internal.play;

import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.codec.Scaler;
import dev.punctual.desktop.internal.codec.Size;
import java.awt.Color;
import java.awt.Font;
import java.awt.FontMetrics;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.util.List;
import javax.swing.JComponent;
import org.jspecify.annotations.Nullable;

/** Shows the latest picture, as large as fits, under a caption. Any thread may feed it. */
public final class Screen extends JComponent {
  private static final Color BACKDROP = new Color(0x1b1f27);
  private static final Color CAPTION = new Color(0, 0, 0, 165);
  private static final Color DETAIL = new Color(0xcfd6e4);
  private static final Font TITLE_FONT = new Font(Font.SANS_SERIF, Font.BOLD, 14);
  private static final Font DETAIL_FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
  private static final int PADDING = 8;

  /** In a narrower tile the details would hide the picture. */
  private static final int DETAILS_FROM_WIDTH = 270;

  private final Scaler scaler = new Scaler();
  private @Nullable BufferedImage image;
  private Picture.@Nullable Kept latest;
  private boolean released;
  private volatile List<String> caption = List.of();

  /** Scales a picture to the component, on the caller's thread, and asks for it to be painted. */
  public void show(Picture picture) {
    synchronized (scaler) {
      if (released) {
        return;
      }
      forget();
      latest = picture.keep();
      scaleLatest();
    }
    repaint();
  }

  /** Shows no picture until the next. */
  public void clear() {
    synchronized (scaler) {
      if (latest == null) {
        return;
      }
      forget();
      image = null;
    }
    repaint();
  }

  private void forget() {
    if (latest != null) {
      latest.close();
      latest = null;
    }
  }

  private void scaleLatest() {
    Rectangle bounds = pictureBounds();
    if (latest == null || bounds.width < 16 || bounds.height < 16) {
      return;
    }
    if (image == null || !hasSize(image, bounds)) {
      image = new BufferedImage(bounds.width, bounds.height, BufferedImage.TYPE_INT_RGB);
    }
    scaler.toImage(latest, image);
  }

  private static boolean hasSize(BufferedImage image, Rectangle bounds) {
    return image.getWidth() == bounds.width && image.getHeight() == bounds.height;
  }

  /** Sets the caption: a title, then details. It is drawn as plain text, whoever wrote it. */
  public void setCaption(List<String> lines) {
    caption = lines;
    repaint();
  }

  /** Where the picture is within the component. */
  public Rectangle pictureBounds() {
    synchronized (scaler) {
      return latest == null ? new Rectangle(getSize()) : fit(latest.displaySize());
    }
  }

  private Rectangle fit(Size shape) {
    int pictureWidth = shape.width();
    int pictureHeight = shape.height();
    double scale =
        Math.min((double) getWidth() / pictureWidth, (double) getHeight() / pictureHeight);
    int width = (int) (pictureWidth * scale) & ~1;
    int height = (int) (pictureHeight * scale) & ~1;
    return new Rectangle((getWidth() - width) / 2, (getHeight() - height) / 2, width, height);
  }

  @Override
  public boolean isOpaque() {
    return true;
  }

  @Override
  protected void paintComponent(Graphics graphics) {
    Graphics2D g = (Graphics2D) graphics;
    g.setColor(BACKDROP);
    g.fillRect(0, 0, getWidth(), getHeight());
    synchronized (scaler) {
      Rectangle bounds = pictureBounds();
      if (image == null || !hasSize(image, bounds)) {
        // A still picture has no next frame to take the component's new size.
        scaleLatest();
      }
      g.drawImage(image, bounds.x, bounds.y, bounds.width, bounds.height, null);
    }
    List<String> lines = caption;
    paintCaption(
        g, getWidth() < DETAILS_FROM_WIDTH && !lines.isEmpty() ? lines.subList(0, 1) : lines);
  }

  private void paintCaption(Graphics2D g, List<String> lines) {
    if (lines.isEmpty()) {
      return;
    }
    int width = 0;
    int height = 0;
    for (int i = 0; i < lines.size(); i++) {
      FontMetrics metrics = g.getFontMetrics(i == 0 ? TITLE_FONT : DETAIL_FONT);
      width = Math.max(width, metrics.stringWidth(lines.get(i)));
      height += metrics.getHeight();
    }
    int y = getHeight() - height - 2 * PADDING;
    g.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    g.setColor(CAPTION);
    g.fillRoundRect(PADDING, y - PADDING, width + 2 * PADDING, height + 2 * PADDING, 10, 10);
    for (int i = 0; i < lines.size(); i++) {
      g.setFont(i == 0 ? TITLE_FONT : DETAIL_FONT);
      g.setColor(i == 0 ? Color.WHITE : DETAIL);
      g.drawString(lines.get(i), 2 * PADDING, y + g.getFontMetrics().getAscent());
      y += g.getFontMetrics().getHeight();
    }
  }

  /** Frees the native memory. Later pictures are ignored. */
  public void release() {
    synchronized (scaler) {
      if (!released) {
        released = true;
        forget();
        scaler.close();
      }
    }
  }
}
