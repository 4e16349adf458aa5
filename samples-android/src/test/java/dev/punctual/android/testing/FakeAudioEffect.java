package dev.punctual.android.testing;

import android.media.audiofx.AudioEffect;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;
import org.robolectric.annotation.RealObject;

/** An echo canceller, and no other effect. Robolectric's own effects end at API 29. */
@Implements(AudioEffect.class)
public class FakeAudioEffect {
  public static final List<AudioEffect> ENABLED = new CopyOnWriteArrayList<>();

  @RealObject private AudioEffect effect;

  @Implementation
  protected static boolean isEffectTypeAvailable(UUID type) {
    return type.equals(AudioEffect.EFFECT_TYPE_AEC);
  }

  @Implementation
  protected int setEnabled(boolean enabled) {
    ENABLED.remove(effect);
    if (enabled) {
      ENABLED.add(effect);
    }
    return AudioEffect.SUCCESS;
  }

  @Implementation
  protected void release() {
    ENABLED.remove(effect);
  }
}
