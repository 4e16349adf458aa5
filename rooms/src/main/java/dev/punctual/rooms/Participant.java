package dev.punctual.rooms;

import java.util.List;

/**
 * Someone in a room. One object stands for it from joining to leaving, so it can be a map's key.
 * Any thread may call it.
 */
public interface Participant {
  /** Its name, which nobody else in the room has. Show it as text, never as markup. */
  String identity();

  /** What it says of itself; see {@link Room.Builder#metadata}. */
  String metadata();

  /** False if it may only watch. Those who only watch do not see each other. */
  boolean canPublish();

  /** True while it is one of {@link Room#activeSpeakers}. */
  boolean isSpeaking();

  /** What it publishes; empty for {@link Room#self}. */
  List<RemoteTrack> tracks();
}
