package dev.punctual.android.internal.call;

import android.os.Handler;
import android.os.HandlerThread;
import android.os.Process;
import java.util.List;

/** A call's threads, so that no device or codec waits for another. */
final class Threads {
  final Handler camera = start("camera", Process.THREAD_PRIORITY_DISPLAY);
  final Handler video = start("video", Process.THREAD_PRIORITY_DISPLAY);
  final Handler microphone = start("microphone", Process.THREAD_PRIORITY_URGENT_AUDIO);
  final Handler audio = start("audio", Process.THREAD_PRIORITY_AUDIO);

  /** Each ends once it has done what it was given. */
  void quit() {
    List.of(camera, video, microphone, audio).forEach(thread -> thread.getLooper().quitSafely());
  }

  private static Handler start(String name, int priority) {
    HandlerThread thread = new HandlerThread(name, priority);
    thread.start();
    return new Handler(thread.getLooper());
  }
}
