package dev.punctual.desktop.internal.call;

import java.awt.Color;
import java.awt.Dimension;
import java.awt.Rectangle;
import java.util.ArrayList;
import java.util.List;
import javax.swing.JPanel;

/** Lays out 16:9 tiles: in a near-square grid, or in a strip beside the screens being shared. */
final class TileGrid extends JPanel {
  private static final int GAP = 6;
  private static final int MAX_IN_GRID = 16;
  private static final int MAX_IN_STRIP = 5;

  private final List<Tile> tiles = new ArrayList<>();

  TileGrid() {
    super(null);
    setBackground(new Color(0x0d0f14));
    setPreferredSize(new Dimension(2 * 560 + 3 * GAP, 2 * 315 + 3 * GAP));
  }

  void addTile(Tile tile) {
    tiles.add(tile);
    add(tile.screen);
    arrange();
  }

  /** Adds the tile that comes first. */
  void addOwnTile(Tile tile) {
    tiles.add(0, tile);
    add(tile.screen);
  }

  void removeTile(Tile tile) {
    tiles.remove(tile);
    remove(tile.screen);
    arrange();
  }

  /** Marks those who speak, and makes room for any of them who had none. */
  void setSpeakers(List<String> names) {
    for (Tile tile : List.copyOf(tiles)) {
      boolean speaking = !tile.isScreen && names.contains(tile.name);
      tile.setSpeaking(speaking);
      if (speaking && tile.screen.getWidth() == 0 && tiles.indexOf(tile) > 1) {
        tiles.remove(tile);
        tiles.add(1, tile);
        arrange();
      }
    }
  }

  void arrange() {
    revalidate();
    repaint();
  }

  @Override
  public void doLayout() {
    List<Tile> screens = tiles.stream().filter(tile -> tile.isScreen).toList();
    List<Tile> people = tiles.stream().filter(tile -> !tile.isScreen).toList();
    if (screens.isEmpty()) {
      layOut(people, MAX_IN_GRID, Integer.MAX_VALUE, 0, getWidth());
    } else {
      int stageWidth = getWidth() * 4 / 5;
      layOut(screens, MAX_IN_GRID, Integer.MAX_VALUE, 0, stageWidth);
      layOut(people, MAX_IN_STRIP, 1, stageWidth - GAP, getWidth() - stageWidth + GAP);
    }
  }

  private void layOut(List<Tile> group, int most, int mostColumns, int areaLeft, int areaWidth) {
    int count = Math.min(group.size(), most);
    int columns = Math.max(1, Math.min(mostColumns, (int) Math.ceil(Math.sqrt(count))));
    int rows = Math.max(1, (count + columns - 1) / columns);
    int width =
        Math.min((areaWidth - GAP) / columns - GAP, ((getHeight() - GAP) / rows - GAP) * 16 / 9);
    int height = width * 9 / 16;
    int top = (getHeight() + GAP - rows * (height + GAP)) / 2;
    for (int i = 0; i < group.size(); i++) {
      int inRow = Math.min(columns, count - i / columns * columns);
      int left = areaLeft + (areaWidth + GAP - inRow * (width + GAP)) / 2;
      int x = left + i % columns * (width + GAP);
      int y = top + i / columns * (height + GAP);
      group.get(i).place(i < count ? new Rectangle(x, y, width, height) : new Rectangle());
    }
  }
}
