package dev.punctual.android.internal.audio;

import android.content.Context;
import android.media.AudioFocusRequest;
import android.media.AudioManager;
import java.util.function.Consumer;

/**
 * The call's turn at the speaker and microphone. A phone call takes it for as long as it rings or
 * lasts, and Android then gives it back. A music player takes it for good. Main thread only.
 */
public final class AudioFocus implements AudioManager.OnAudioFocusChangeListener {
  private final AudioManager manager;
  private final AudioRoute route;
  private final Consumer<Boolean> onHeld;
  private final AudioFocusRequest request;
  private boolean wanted;
  private volatile boolean held;

  public AudioFocus(Context context, Consumer<Boolean> onHeld) {
    this.onHeld = onHeld;
    manager = context.getSystemService(AudioManager.class);
    route = new AudioRoute(manager);
    request =
        new AudioFocusRequest.Builder(AudioManager.AUDIOFOCUS_GAIN_TRANSIENT)
            .setAudioAttributes(AudioRoute.VOICE)
            .setAcceptsDelayedFocusGain(true)
            .setOnAudioFocusChangeListener(this)
            .build();
  }

  /** During a phone call, the focus comes once that has ended. */
  public void request() {
    wanted = true;
    setHeld(manager.requestAudioFocus(request) == AudioManager.AUDIOFOCUS_REQUEST_GRANTED);
  }

  public void abandon() {
    wanted = false;
    setHeld(false);
    manager.abandonAudioFocusRequest(request);
  }

  /** Any thread may ask. */
  public boolean isHeld() {
    return held;
  }

  @Override
  public void onAudioFocusChange(int change) {
    // A notification's chime asks only for less volume, and is no reason to stop talking.
    if (wanted && change != AudioManager.AUDIOFOCUS_LOSS_TRANSIENT_CAN_DUCK) {
      setHeld(change == AudioManager.AUDIOFOCUS_GAIN);
    }
  }

  private void setHeld(boolean now) {
    if (now == held) {
      return;
    }
    held = now;
    if (now) {
      route.acquire();
    } else {
      route.release();
    }
    onHeld.accept(now);
  }
}
