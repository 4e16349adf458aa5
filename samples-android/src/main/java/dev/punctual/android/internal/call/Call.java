package dev.punctual.android.internal.call;

import android.content.Context;
import android.os.Handler;
import android.os.Looper;
import dev.punctual.Client;
import dev.punctual.android.R;
import dev.punctual.android.internal.audio.AudioFocus;
import dev.punctual.media.FrameListener;
import dev.punctual.rooms.Participant;
import dev.punctual.rooms.RemoteTrack;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.RoomException;
import dev.punctual.rooms.RoomListener;
import dev.punctual.rooms.RoomStats;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Joins a room with this device, and holds what the screen shows. Main thread only. */
public final class Call {
  private final Handler main = new Handler(Looper.getMainLooper());
  private final Threads threads = new Threads();
  private final Context context;
  private final CallSettings settings;
  private final Runnable onFailed;
  private final Notices notices;
  private final OwnMedia own;
  private final Others others;
  private final AudioFocus focus;
  private final StayAwake stayAwake;
  private final NetworkPaths networks;
  private final Client client;
  private final Room room;
  private @Nullable String failure;
  private boolean hasJoined;
  private boolean ended;

  /** Starts to join. If the call fails, it ends and runs {@code onFailed}. */
  public Call(Context context, CallSettings settings, Runnable onFailed) {
    this.context = context;
    this.settings = settings;
    this.onFailed = onFailed;
    notices = new Notices(context);
    own = new OwnMedia(context, settings, threads, notices);
    focus = new AudioFocus(context, held -> own.setOnHold(!held));
    others = new Others(context, threads, notices, focus::isHeld);
    stayAwake = new StayAwake(context);
    networks = new NetworkPaths(context, () -> main.post(this::retryIfReconnecting));
    try {
      client = settings.clientBuilder().onConnected(networks::onConnected).build();
    } catch (IOException outOfDescriptors) {
      throw new UncheckedIOException(outOfDescriptors);
    }
    room =
        settings
            .roomBuilder()
            .client(client)
            .joinAsync(settings.relay().host(), settings.relay().port(), new RoomEvents());

    stayAwake.start();
    networks.start();
    focus.request();
  }

  public void end() {
    if (ended) {
      return;
    }
    ended = true;
    networks.stop();
    focus.abandon();
    own.close();
    // Closing waits. The players release their codecs as their tracks end, so the threads go last.
    threads.camera.post(
        () -> {
          room.close();
          client.close();
          threads.quit();
          stayAwake.stop();
        });
  }

  public boolean hasEnded() {
    return ended;
  }

  /** Why it ended against the user's will, in words. */
  public Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  public OwnMedia own() {
    return own;
  }

  public List<Tile> tiles() {
    return others.tiles();
  }

  public RoomStats stats() {
    return room.stats();
  }

  /** True while a phone call or another app has the sound. Nothing is sent or played then. */
  public boolean isOnHold() {
    return !focus.isHeld();
  }

  /** Takes the sound back from another app. */
  public void resume() {
    if (!ended) {
      focus.request();
    }
  }

  /** What the user should know now, a sentence each. */
  public List<String> notices() {
    List<String> texts = new ArrayList<>();
    boolean joined = room.state() == Room.State.JOINED;
    boolean onlyWatches = joined && !room.self().canPublish();
    addIf(texts, room.state() == Room.State.JOINING, R.string.connecting);
    addIf(texts, room.state() == Room.State.RECONNECTING, R.string.reconnecting);
    addIf(texts, joined && room.participants().isEmpty(), R.string.alone);
    addIf(texts, isOnHold(), R.string.on_hold);
    addIf(texts, onlyWatches, R.string.only_watching);
    addIf(texts, !onlyWatches && !settings.sendsVideo(), R.string.camera_refused);
    addIf(texts, !onlyWatches && !settings.sendsAudio(), R.string.microphone_refused);
    texts.addAll(notices.all());
    return texts;
  }

  private void addIf(List<String> texts, boolean holds, int textId) {
    if (holds) {
      texts.add(context.getString(textId));
    }
  }

  /** A connection that was lost for want of any network need not wait for its next attempt. */
  private void retryIfReconnecting() {
    if (room.state() == Room.State.RECONNECTING) {
      room.reconnect();
    }
  }

  private void startSending() {
    hasJoined = true;
    if (!ended && room.self().canPublish()) {
      own.publishTo(room);
    }
  }

  private void fail(RoomException cause) {
    if (ended) {
      return;
    }
    int textId =
        switch (cause.kind()) {
          case UNTRUSTED -> R.string.untrusted;
          case REFUSED -> R.string.turned_away;
          case INCOMPATIBLE -> R.string.incompatible;
          default -> hasJoined ? R.string.lost : R.string.unreachable;
        };
    failure = context.getString(textId, cause.getMessage());
    end();
    onFailed.run();
  }

  /** Called on the room's threads. */
  private final class RoomEvents implements RoomListener {
    @Override
    public void onJoined(Room joined) {
      main.post(Call.this::startSending);
    }

    @Override
    public void onFailed(RoomException cause) {
      main.post(() -> fail(cause));
    }

    @Override
    public void onParticipantJoined(Participant participant) {
      others.add(participant);
    }

    @Override
    public void onParticipantLeft(Participant participant) {
      others.remove(participant);
    }

    @Override
    public void onActiveSpeakers(List<Participant> speakers) {
      others.onSpeakers(speakers);
    }

    @Override
    public FrameListener onTrack(RemoteTrack track) {
      return others.play(track);
    }

    @Override
    public void onDecryptionFailed(Participant participant) {
      notices.show(R.string.encrypted, participant.identity());
    }
  }
}
