package dev.punctual.android.internal.call;

import android.content.Context;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;

/** What has gone wrong, in words: the latest of each kind. Any thread may call it. */
final class Notices {
  private final Context context;
  private final Map<Integer, String> byTextId = new ConcurrentSkipListMap<>();

  Notices(Context context) {
    this.context = context;
  }

  void show(int textId, String detail) {
    byTextId.put(textId, context.getString(textId, detail));
  }

  Consumer<String> showing(int textId) {
    return detail -> show(textId, detail);
  }

  void clear(int textId) {
    byTextId.remove(textId);
  }

  List<String> all() {
    return List.copyOf(byTextId.values());
  }
}
