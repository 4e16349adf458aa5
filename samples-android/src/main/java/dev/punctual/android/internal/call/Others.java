package dev.punctual.android.internal.call;

import android.content.Context;
import dev.punctual.android.R;
import dev.punctual.android.internal.audio.AudioPlayer;
import dev.punctual.android.internal.codec.CallFormat;
import dev.punctual.android.internal.video.VideoPlayer;
import dev.punctual.media.Codec;
import dev.punctual.media.FrameListener;
import dev.punctual.media.TrackKind;
import dev.punctual.rooms.Participant;
import dev.punctual.rooms.RemoteTrack;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Plays the other participants, and chooses whom to show. Any thread may call it. */
final class Others {
  /** Phones have few hardware decoders. Those without a tile are still heard. */
  private static final int MAX_TILES = 6;

  private final Context context;
  private final Threads threads;
  private final Notices notices;
  private final BooleanSupplier audible;
  private final List<VideoPlayer> videos = new ArrayList<>();
  private Set<Participant> latestSpeakerFirst = new LinkedHashSet<>();

  Others(Context context, Threads threads, Notices notices, BooleanSupplier audible) {
    this.context = context;
    this.threads = threads;
    this.notices = notices;
    this.audible = audible;
  }

  synchronized void add(Participant participant) {
    if (participant.canPublish()) {
      latestSpeakerFirst.add(participant);
    }
  }

  synchronized void remove(Participant participant) {
    latestSpeakerFirst.remove(participant);
  }

  synchronized void onSpeakers(List<Participant> speakers) {
    Set<Participant> order = new LinkedHashSet<>(speakers);
    order.retainAll(latestSpeakerFirst);
    order.addAll(latestSpeakerFirst);
    latestSpeakerFirst = order;
  }

  synchronized FrameListener play(RemoteTrack track) {
    Codec codec = track.spec().codec();
    String who = track.participant().identity();
    Consumer<String> onProblem =
        cause -> notices.show(R.string.playback_failed, who + ": " + cause);
    if (codec.kind() == TrackKind.VIDEO && codec.name().equals(CallFormat.H264)) {
      VideoPlayer player = new VideoPlayer(track, threads.video, onProblem);
      videos.removeIf(VideoPlayer::hasEnded);
      videos.add(player);
      return player;
    }
    if (codec.name().equals(CallFormat.OPUS) && (codec.channels() == 1 || codec.channels() == 2)) {
      return new AudioPlayer(codec, threads.audio, audible, onProblem);
    }
    track.unsubscribe();
    onProblem.accept(context.getString(R.string.unknown_codec));
    return frame -> {};
  }

  /** Those who spoke last. One who shares a screen has a tile for that too. */
  synchronized List<Tile> tiles() {
    videos.removeIf(VideoPlayer::hasEnded);
    List<Tile> tiles = new ArrayList<>();
    for (Participant participant : latestSpeakerFirst) {
      int before = tiles.size();
      for (VideoPlayer video : videos) {
        if (video.participant().equals(participant)) {
          tiles.add(new Tile(participant, video));
        }
      }
      if (tiles.size() == before) {
        tiles.add(new Tile(participant, null));
      }
    }
    return tiles.subList(0, Math.min(tiles.size(), MAX_TILES));
  }
}
