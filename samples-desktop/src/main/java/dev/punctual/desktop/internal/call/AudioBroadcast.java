package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.codec.Opus;
import dev.punctual.desktop.internal.codec.OpusEncoder;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.LocalTrack;
import dev.punctual.rooms.Room;

/** This participant's sound: a track, and the encoder that it steers. */
final class AudioBroadcast implements AutoCloseable {
  static final String TRACK = "microphone";

  final LocalTrack track;
  private final OpusEncoder encoder = new OpusEncoder();

  AudioBroadcast(Room room) {
    track = room.publish(TrackSpec.conferenceAudio(TRACK, Opus.codec()), encoder);
  }

  void send(short[] samples, long timeMicros) {
    if (!track.isMuted()) {
      track.setLevel(level(samples));
      track.send(encoder.encode(samples), timeMicros);
    }
  }

  private static double level(short[] samples) {
    double squares = 0;
    for (short sample : samples) {
      squares += sample * sample;
    }
    return Math.sqrt(squares / samples.length) / -Short.MIN_VALUE;
  }

  @Override
  public void close() {
    track.close();
    encoder.close();
  }
}
