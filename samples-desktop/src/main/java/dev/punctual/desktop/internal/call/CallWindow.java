package dev.punctual.desktop.internal.call;

import static java.util.Objects.requireNonNull;

import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.play.Desktop;
import dev.punctual.rooms.Room;
import java.awt.BorderLayout;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import javax.swing.JFrame;
import javax.swing.SwingUtilities;
import org.jspecify.annotations.Nullable;

/** A tile for each participant and each shared screen, with live statistics, and the buttons. */
final class CallWindow implements Output, AutoCloseable {
  private final TileGrid grid = new TileGrid();
  private final Map<Remote, Tile> people = new ConcurrentHashMap<>();
  private final Map<Remote, Tile> screens = new ConcurrentHashMap<>();
  private volatile @Nullable Tile own;
  private @Nullable JFrame frame;

  /** Shows the window. */
  void open(Room room, Capture capture, Runnable onLeave) {
    Tile self = new Tile(room.self().identity(), false);
    own = self;
    SwingUtilities.invokeLater(
        () -> {
          grid.addOwnTile(self);
          frame = Desktop.newWindow(room.name() + " - Punctual call", onLeave);
          frame.add(grid, BorderLayout.CENTER);
          frame.add(new Controls(capture, room.self().canPublish(), onLeave), BorderLayout.SOUTH);
          frame.pack();
          frame.setLocationRelativeTo(null);
          frame.setVisible(true);
        });
  }

  /** Shows this participant's own picture; null while its camera is off. */
  void showOwn(@Nullable Picture picture) {
    Tile self = own;
    if (self != null && picture != null) {
      self.screen.show(picture);
    } else if (self != null) {
      self.screen.clear();
    }
  }

  void setCaptions(List<String> ownCaption, Map<Remote, List<String>> captions) {
    requireNonNull(own).screen.setCaption(ownCaption);
    people.forEach(
        (remote, tile) ->
            tile.screen.setCaption(captions.getOrDefault(remote, List.of(remote.name))));
  }

  @Override
  public void onChanged(Remote remote) {
    Tile person = people.computeIfAbsent(remote, key -> newTile(remote, false));
    person.setVideo(remote.camera().filter(Remote.Video::isOn).orElse(null));
    remote
        .screen()
        .ifPresentOrElse(
            video -> screens.computeIfAbsent(remote, key -> newTile(remote, true)).setVideo(video),
            () -> remove(screens.remove(remote)));
    SwingUtilities.invokeLater(grid::arrange);
  }

  private Tile newTile(Remote remote, boolean isScreen) {
    Tile tile = new Tile(remote.name, isScreen);
    SwingUtilities.invokeLater(() -> grid.addTile(tile));
    return tile;
  }

  @Override
  public void onPicture(Remote.Video video, Picture picture, long timeMicros) {
    Stream.of(people.get(video.owner()), screens.get(video.owner()))
        .filter(Objects::nonNull)
        .forEach(tile -> tile.show(video, picture));
  }

  @Override
  public void onSpeakers(List<String> names) {
    SwingUtilities.invokeLater(() -> grid.setSpeakers(names));
  }

  @Override
  public void onLeft(Remote remote) {
    remove(people.remove(remote));
    remove(screens.remove(remote));
  }

  private void remove(@Nullable Tile tile) {
    if (tile != null) {
      tile.screen.release();
      SwingUtilities.invokeLater(() -> grid.removeTile(tile));
    }
  }

  @Override
  public void close() {
    remove(own);
    SwingUtilities.invokeLater(
        () -> {
          if (frame != null) {
            frame.dispose();
          }
        });
  }
}
