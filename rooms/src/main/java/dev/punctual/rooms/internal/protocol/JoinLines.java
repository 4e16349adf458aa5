package dev.punctual.rooms.internal.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * The first message of every caller, old or new: a line each for the room, the name and the token.
 *
 * @param token empty if there is none
 */
public record JoinLines(String room, String name, String token) {
  public static final int MAX_NAME_CHARS = 64;
  public static final int MAX_TOKEN_CHARS = 4096;

  /** Throws {@link IllegalArgumentException} for text that a relay would refuse. */
  public JoinLines {
    checkRoom(room);
    checkName(name);
    checkToken(token);
  }

  public static String checkRoom(String room) {
    return check("a room's name", room, 1, MAX_NAME_CHARS);
  }

  public static String checkName(String name) {
    return check("a participant's name", name, 1, MAX_NAME_CHARS);
  }

  public static String checkToken(String token) {
    return check("a token", token, 0, MAX_TOKEN_CHARS);
  }

  private static String check(String what, String text, int least, int most) {
    if (text.strip().length() < least
        || text.length() > most
        || text.chars().anyMatch(Character::isISOControl)
        || !UTF_8.newEncoder().canEncode(text)) {
      throw new IllegalArgumentException(
          what + " needs " + least + " to " + most + " characters, none a control character");
    }
    return text;
  }

  /** Reads the lines of a message. Any after the third are for later versions. */
  public static JoinLines parse(byte[] message) {
    String[] lines = new String(message, UTF_8).split("\n", 4);
    if (lines.length < 2) {
      throw new IllegalArgumentException("a request to join needs a room and a name, a line each");
    }
    return new JoinLines(lines[0], lines[1], lines.length > 2 ? lines[2] : "");
  }

  public byte[] toMessage() {
    return String.join("\n", room, name, token).getBytes(UTF_8);
  }

  /** Leaves out the token. */
  @Override
  public String toString() {
    return name + " in " + room;
  }
}
