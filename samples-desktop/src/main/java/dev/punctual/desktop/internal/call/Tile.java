package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.play.Screen;
import java.awt.Color;
import java.awt.Rectangle;
import java.util.List;
import javax.swing.BorderFactory;
import org.jspecify.annotations.Nullable;

/** One camera or screen in the window. It tells the room how large it is shown. */
final class Tile {
  private static final Color SPEAKING = new Color(0x3ddc84);

  final String name;
  final boolean isScreen;
  final Screen screen = new Screen();
  private volatile Remote.@Nullable Video video;

  Tile(String name, boolean isScreen) {
    this.name = name;
    this.isScreen = isScreen;
    screen.setCaption(List.of(isScreen ? name + "'s screen" : name));
  }

  /** Shows this video from now on; null for none. */
  void setVideo(Remote.@Nullable Video shown) {
    video = shown;
    if (shown == null) {
      screen.clear();
    }
  }

  void show(Remote.Video from, Picture picture) {
    if (from.equals(video)) {
      screen.show(picture);
    }
  }

  void setSpeaking(boolean speaking) {
    screen.setBorder(speaking ? BorderFactory.createLineBorder(SPEAKING, 4) : null);
  }

  /** An empty place hides the tile, and its video is then not sent. */
  void place(Rectangle bounds) {
    screen.setBounds(bounds);
    Remote.Video shown = video;
    if (shown != null) {
      shown.setShownSize(Math.max(0, bounds.width), Math.max(0, bounds.height));
    }
  }
}
