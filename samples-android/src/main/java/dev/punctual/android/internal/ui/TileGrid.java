package dev.punctual.android.internal.ui;

import android.content.Context;
import android.util.AttributeSet;
import android.view.LayoutInflater;
import android.view.View;
import android.view.ViewGroup;
import android.widget.TextView;
import dev.punctual.android.R;
import dev.punctual.android.internal.call.Tile;
import dev.punctual.android.internal.video.VideoPlayer;
import java.util.List;

/** Shares its area equally among the other participants' tiles. */
public final class TileGrid extends ViewGroup {
  private int columns = 1;
  private int rows = 1;

  public TileGrid(Context context, AttributeSet attributes) {
    super(context, attributes);
  }

  /** Adds and removes tiles to match. The others stay, since a new surface costs a key frame. */
  void show(List<Tile> tiles) {
    for (int i = getChildCount() - 1; i >= 0; i--) {
      if (!tiles.contains((Tile) getChildAt(i).getTag())) {
        removeViewAt(i);
      }
    }
    for (Tile tile : tiles) {
      View view = findViewWithTag(tile);
      update(view == null ? add(tile) : view, tile);
    }
  }

  private View add(Tile tile) {
    View view = LayoutInflater.from(getContext()).inflate(R.layout.tile, this, false);
    view.setTag(tile);
    view.<TextView>findViewById(R.id.placeholder).setText(tile.participant().identity());
    PictureView picture = view.findViewById(R.id.picture);
    VideoPlayer player = tile.player();
    if (player == null) {
      picture.setVisibility(GONE);
    } else {
      picture.setSurfaceListener(player::setSurface);
    }
    addView(view);
    return view;
  }

  private void update(View view, Tile tile) {
    String name = tile.participant().identity();
    Views.showText(
        view.findViewById(R.id.caption),
        tile.isMuted() ? getContext().getString(R.string.muted_name, name) : name);
    Views.show(view.findViewById(R.id.speaking), tile.participant().isSpeaking());
    VideoPlayer player = tile.player();
    // It covers the picture, because hiding a surface would tell the relay to send nothing.
    Views.show(view.findViewById(R.id.placeholder), player == null || !player.isShowing());
    if (player != null) {
      view.<PictureView>findViewById(R.id.picture).setPictureSize(player.pictureSize());
    }
  }

  @Override
  protected void onMeasure(int widthSpec, int heightSpec) {
    int width = MeasureSpec.getSize(widthSpec);
    int height = MeasureSpec.getSize(heightSpec);
    setMeasuredDimension(width, height);
    int across = getChildCount() > 3 ? 2 : 1;
    int along = Math.max(1, (getChildCount() + across - 1) / across);
    columns = width > height ? along : across;
    rows = width > height ? across : along;
    for (int i = 0; i < getChildCount(); i++) {
      getChildAt(i)
          .measure(
              MeasureSpec.makeMeasureSpec(width / columns, MeasureSpec.EXACTLY),
              MeasureSpec.makeMeasureSpec(height / rows, MeasureSpec.EXACTLY));
    }
  }

  @Override
  protected void onLayout(boolean changed, int left, int top, int right, int bottom) {
    int width = (right - left) / columns;
    int height = (bottom - top) / rows;
    for (int i = 0; i < getChildCount(); i++) {
      int x = (i % columns) * width;
      int y = (i / columns) * height;
      getChildAt(i).layout(x, y, x + width, y + height);
    }
  }
}
