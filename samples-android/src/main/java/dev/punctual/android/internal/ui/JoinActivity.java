package dev.punctual.android.internal.ui;

import android.Manifest;
import android.app.Activity;
import android.content.Intent;
import android.content.SharedPreferences;
import android.content.pm.PackageManager;
import android.os.Build;
import android.os.Bundle;
import android.widget.EditText;
import android.widget.TextView;
import dev.punctual.android.R;
import dev.punctual.android.internal.call.CallSettings;
import dev.punctual.android.internal.call.RelayAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Asks where to call and for the permissions, and says why a call failed. */
public final class JoinActivity extends Activity {
  private static final int PERMISSIONS_REQUEST = 1;
  private static final int CALL_REQUEST = 2;

  /** The token is a secret, and is not kept. */
  private static final Map<String, Integer> REMEMBERED_FIELDS =
      Map.of(
          "relay", R.id.relay,
          "room", R.id.room,
          "name", R.id.name,
          "fingerprint", R.id.fingerprint);

  @Override
  protected void onCreate(@Nullable Bundle state) {
    super.onCreate(state);
    setContentView(R.layout.join);
    SharedPreferences saved = getPreferences(MODE_PRIVATE);
    REMEMBERED_FIELDS.forEach(
        (key, id) -> field(id).setText(saved.getString(key, id == R.id.name ? Build.MODEL : "")));
    findViewById(R.id.join).setOnClickListener(button -> askThenJoin());
  }

  /** A refusal does not stop the call: it goes ahead without that device, and says so. */
  @Override
  public void onRequestPermissionsResult(int request, String[] permissions, int[] results) {
    boolean interrupted = results.length == 0;
    if (!interrupted && checkFields()) {
      join();
    }
  }

  @Override
  protected void onActivityResult(int request, int result, @Nullable Intent data) {
    TextView problem = findViewById(R.id.problem);
    problem.setText(data == null ? "" : data.getStringExtra(CallActivity.EXTRA_PROBLEM));
  }

  private void askThenJoin() {
    if (!checkFields()) {
      return;
    }
    List<String> wanted =
        new ArrayList<>(List.of(Manifest.permission.CAMERA, Manifest.permission.RECORD_AUDIO));
    if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.TIRAMISU) {
      wanted.add(Manifest.permission.POST_NOTIFICATIONS);
    }
    String[] missing =
        wanted.stream().filter(permission -> !isGranted(permission)).toArray(String[]::new);
    if (missing.length == 0) {
      join();
    } else {
      requestPermissions(missing, PERMISSIONS_REQUEST);
    }
  }

  private void join() {
    SharedPreferences.Editor saved = getPreferences(MODE_PRIVATE).edit();
    REMEMBERED_FIELDS.forEach((key, id) -> saved.putString(key, text(id)));
    saved.apply();
    CallSettings settings =
        new CallSettings(
            RelayAddress.parse(text(R.id.relay)).orElseThrow(),
            text(R.id.fingerprint),
            text(R.id.room),
            text(R.id.name),
            text(R.id.token),
            isGranted(Manifest.permission.CAMERA),
            isGranted(Manifest.permission.RECORD_AUDIO));
    startForegroundService(CallService.joinIntent(this, settings));
    startActivityForResult(new Intent(this, CallActivity.class), CALL_REQUEST);
  }

  /** Marks every wrong field, from the bottom up so that the first one ends up with the focus. */
  private boolean checkFields() {
    boolean token = CallSettings.isTokenOrEmpty(text(R.id.token));
    boolean fingerprint = CallSettings.isFingerprintOrEmpty(text(R.id.fingerprint));
    boolean name = CallSettings.isName(text(R.id.name));
    boolean room = CallSettings.isName(text(R.id.room));
    boolean relay = RelayAddress.parse(text(R.id.relay)).isPresent();
    mark(R.id.token, token, R.string.bad_token);
    mark(R.id.fingerprint, fingerprint, R.string.bad_fingerprint);
    mark(R.id.name, name, R.string.bad_name);
    mark(R.id.room, room, R.string.bad_name);
    mark(R.id.relay, relay, R.string.bad_relay);
    return token && fingerprint && name && room && relay;
  }

  private void mark(int id, boolean valid, int advice) {
    field(id).setError(valid ? null : getString(advice));
    if (!valid) {
      field(id).requestFocus();
    }
  }

  private boolean isGranted(String permission) {
    return checkSelfPermission(permission) == PackageManager.PERMISSION_GRANTED;
  }

  private String text(int id) {
    return field(id).getText().toString().strip();
  }

  private EditText field(int id) {
    return findViewById(id);
  }
}
