package dev.punctual.android.internal.ui;

import android.view.View;
import android.widget.TextView;

/** Brings views up to date. It is done several times a second, mostly with no change. */
final class Views {
  private Views() {}

  static void show(View view, boolean shown) {
    view.setVisibility(shown ? View.VISIBLE : View.GONE);
  }

  /** Hides the view if the text is empty. Unchanged text is left, or a screen reader repeats it. */
  static void showText(TextView view, String text) {
    if (!text.contentEquals(view.getText())) {
      view.setText(text);
    }
    show(view, !text.isEmpty());
  }
}
