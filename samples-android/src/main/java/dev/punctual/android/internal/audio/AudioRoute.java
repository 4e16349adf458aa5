package dev.punctual.android.internal.audio;

import android.media.AudioAttributes;
import android.media.AudioDeviceCallback;
import android.media.AudioDeviceInfo;
import android.media.AudioManager;
import android.os.Build;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Puts the device in call mode, with sound on a headset if there is one, else the loudspeaker. */
final class AudioRoute extends AudioDeviceCallback {
  static final AudioAttributes VOICE =
      new AudioAttributes.Builder()
          .setUsage(AudioAttributes.USAGE_VOICE_COMMUNICATION)
          .setContentType(AudioAttributes.CONTENT_TYPE_SPEECH)
          .build();

  private static final List<Integer> WORST_TO_BEST =
      List.of(
          AudioDeviceInfo.TYPE_BUILTIN_SPEAKER,
          AudioDeviceInfo.TYPE_BLUETOOTH_SCO,
          AudioDeviceInfo.TYPE_BLE_HEADSET,
          AudioDeviceInfo.TYPE_HEARING_AID,
          AudioDeviceInfo.TYPE_USB_HEADSET,
          AudioDeviceInfo.TYPE_WIRED_HEADPHONES,
          AudioDeviceInfo.TYPE_WIRED_HEADSET);

  private static final Comparator<AudioDeviceInfo> BY_PREFERENCE =
      Comparator.comparingInt(device -> WORST_TO_BEST.indexOf(device.getType()));

  private final AudioManager manager;
  private boolean acquired;
  private boolean bluetoothStarted;

  AudioRoute(AudioManager manager) {
    this.manager = manager;
  }

  void acquire() {
    acquired = true;
    manager.setMode(AudioManager.MODE_IN_COMMUNICATION);
    manager.registerAudioDeviceCallback(this, null);
    chooseDevice();
  }

  void release() {
    acquired = false;
    manager.unregisterAudioDeviceCallback(this);
    if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.S) {
      manager.clearCommunicationDevice();
    } else {
      switchTo(AudioDeviceInfo.TYPE_BUILTIN_EARPIECE);
    }
    manager.setMode(AudioManager.MODE_NORMAL);
  }

  @Override
  public void onAudioDevicesAdded(AudioDeviceInfo[] added) {
    chooseDevice();
  }

  @Override
  public void onAudioDevicesRemoved(AudioDeviceInfo[] removed) {
    chooseDevice();
  }

  private void chooseDevice() {
    if (!acquired) {
      return; // The news was on its way when a phone call took over.
    }
    if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.S) {
      manager.getAvailableCommunicationDevices().stream()
          .max(BY_PREFERENCE)
          .ifPresent(manager::setCommunicationDevice);
    } else {
      switchTo(
          Arrays.stream(manager.getDevices(AudioManager.GET_DEVICES_OUTPUTS))
              .max(BY_PREFERENCE)
              .map(AudioDeviceInfo::getType)
              .orElse(AudioDeviceInfo.TYPE_BUILTIN_SPEAKER));
    }
  }

  /**
   * Before Android 12 there are two switches. With both off, a wired headset or the earpiece plays.
   */
  @SuppressWarnings("deprecation")
  private void switchTo(int deviceType) {
    manager.setSpeakerphoneOn(deviceType == AudioDeviceInfo.TYPE_BUILTIN_SPEAKER);
    boolean bluetooth = deviceType == AudioDeviceInfo.TYPE_BLUETOOTH_SCO;
    if (bluetooth != bluetoothStarted) {
      bluetoothStarted = bluetooth;
      if (bluetooth) {
        manager.startBluetoothSco();
      } else {
        manager.stopBluetoothSco();
      }
      manager.setBluetoothScoOn(bluetooth);
    }
  }
}
