package dev.punctual.desktop.internal.relay;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.SecretFile;
import dev.punctual.relay.Authorizer;
import dev.punctual.relay.Grant;
import dev.punctual.relay.JoinRequest;
import dev.punctual.relay.RefusedException;
import dev.punctual.relay.Tokens;
import dev.punctual.rooms.Room;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Whom a relay lets in: anyone, those who know a room's token, or those with a signed one. */
final class AccessOptions {
  /** As the name of a room, sets the token of every room that has none of its own. */
  private static final String ANY_ROOM = "*";

  @Option(
      names = "--secret-file",
      paramLabel = "FILE",
      description =
          "Admit only those with a token from 'punctual token' and this secret, of 32 bytes or"
              + " more. Default: every room is open.")
  @Nullable Path secretFile;

  @Option(
      names = "--token",
      paramLabel = "ROOM=TOKEN",
      description =
          "Or admit to this room only those who give this token, under any name. The room * stands"
              + " for all that have no token of their own.")
  List<String> tokens = new ArrayList<>();

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "The same from a file, with a ROOM=TOKEN on each line.")
  @Nullable Path tokenFile;

  Authorizer authorizer() {
    if (secretFile == null) {
      Map<String, String> tokensByRoom = tokensByRoom();
      return request -> admitGuest(request, tokensByRoom);
    }
    if (!tokens.isEmpty() || tokenFile != null) {
      throw new BadInputException("give either --secret-file, or --token and --token-file");
    }
    return signedTokens(secretFile);
  }

  static Tokens signedTokens(Path secretFile) {
    try {
      return Tokens.signedWith(SecretFile.key(secretFile));
    } catch (IllegalArgumentException bad) {
      throw new BadInputException(
          secretFile + ": " + bad.getMessage() + "; make one with 'openssl rand -hex 32'");
    }
  }

  private static Grant admitGuest(JoinRequest request, Map<String, String> tokensByRoom)
      throws RefusedException {
    String room = request.room();
    String token = tokensByRoom.getOrDefault(room, tokensByRoom.get(ANY_ROOM));
    if (token != null
        && !MessageDigest.isEqual(request.token().getBytes(UTF_8), token.getBytes(UTF_8))) {
      throw new RefusedException(
          request.token().isEmpty()
              ? "room " + room + " needs a token"
              : "wrong token for room " + room);
    }
    return Grant.guest(request.identity());
  }

  private Map<String, String> tokensByRoom() {
    Map<String, String> byRoom = new HashMap<>();
    List<String> pairs = new ArrayList<>(tokens);
    if (tokenFile != null) {
      pairs.addAll(SecretFile.lines(tokenFile));
    }
    for (String pair : pairs) {
      String[] parts = pair.split("=", 2);
      if (parts.length < 2 || parts[1].isEmpty()) {
        throw new BadInputException("a token is given as ROOM=TOKEN, or *=TOKEN for every room");
      }
      try {
        // Refuses what no caller could give.
        Room.builder(parts[0], "anyone").token(parts[1]);
      } catch (IllegalArgumentException bad) {
        throw new BadInputException(bad);
      }
      if (byRoom.put(parts[0], parts[1]) != null) {
        throw new BadInputException("room " + parts[0] + " is given a token twice");
      }
    }
    return byRoom;
  }
}
