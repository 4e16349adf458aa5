<?xml version="1.0" encoding="utf-8"?>
<resources>
  <string name="app_name">Punctual</string>

  <string name="join_title">Join a call</string>
  <string name="relay_label">Relay</string>
  <string name="relay_hint">relay.example.org:4433</string>
  <string name="room_label">Room</string>
  <string name="name_label">Your name</string>
  <string name="fingerprint_label">Fingerprint</string>
  <string name="fingerprint_hint">As the relay printed it; empty for a public certificate</string>
  <string name="token_label">Token</string>
  <string name="token_hint">If the room needs one</string>
  <string name="join">Join</string>
  <string name="bad_relay">Enter a host and a port, such as relay.example.org:4433 or [2001:db8::1]:4433.</string>
  <string name="bad_name">Enter 1 to 64 characters on one line.</string>
  <string name="bad_fingerprint">A fingerprint has 64 hexadecimal digits, with or without colons.</string>
  <string name="bad_token">This is too long for a token, or has more than one line.</string>

  <string name="mute">Mute</string>
  <string name="unmute">Unmute</string>
  <string name="camera_off">Camera off</string>
  <string name="camera_on">Camera on</string>
  <string name="switch_camera">Switch camera</string>
  <string name="resume">Resume</string>
  <string name="leave">Leave</string>
  <string name="channel_calls">Calls in progress</string>
  <string name="in_call">In a call in %1$s</string>
  <string name="connecting">Connecting…</string>
  <string name="reconnecting">The connection was lost. Reconnecting…</string>
  <string name="alone">You are in the room. Nobody else is here yet.</string>
  <string name="on_hold">On hold while a phone call or another app has the sound. Others cannot see or hear you.</string>
  <string name="only_watching">Your token lets you watch and listen only.</string>
  <string name="muted_name">%1$s (muted)</string>
  <string name="overlay">Rate %1$d of %2$d kbit/s\nDelay %3$d ms, queue %4$d ms\nOn time %5$.1f%% out, %6$.1f%% in</string>

  <string name="camera_refused">Others cannot see you: allow the camera in Settings, then join again.</string>
  <string name="microphone_refused">Others cannot hear you: allow the microphone in Settings, then join again.</string>
  <string name="camera_failed">The camera stopped: %1$s</string>
  <string name="microphone_failed">The microphone stopped: %1$s</string>
  <string name="playback_failed">Cannot play %1$s</string>
  <string name="encrypted">Cannot play %1$s, who encrypts with a key that this app does not have.</string>
  <string name="unknown_codec">this app has no decoder for it</string>

  <string name="unreachable">Cannot reach the relay. Check its address and your network.\n\n%1$s</string>
  <string name="untrusted">The relay could not prove who it is. Check the fingerprint.\n\n%1$s</string>
  <string name="turned_away">The relay turned you away.\n\n%1$s</string>
  <string name="incompatible">The server at this address is not a relay that this app can use.\n\n%1$s</string>
  <string name="lost">The connection was lost and did not come back.\n\n%1$s</string>
</resources>
