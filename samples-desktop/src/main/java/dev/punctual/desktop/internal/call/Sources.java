package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.source.AudioSource;
import dev.punctual.desktop.internal.source.VideoSource;
import java.util.Optional;

/** What a participant sends. A file may have only one of the two. */
record Sources(Optional<VideoSource> video, Optional<AudioSource> audio) implements AutoCloseable {
  static final Sources NONE = new Sources(Optional.empty(), Optional.empty());

  @Override
  public void close() {
    video.ifPresent(VideoSource::close);
    audio.ifPresent(AudioSource::close);
  }
}
