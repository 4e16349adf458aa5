package dev.punctual.rooms.internal.client;

import dev.punctual.internal.media.Checks;
import dev.punctual.rooms.Reliability;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.internal.protocol.Allowance;
import dev.punctual.rooms.internal.protocol.Signal;
import dev.punctual.rooms.internal.protocol.SignalWire;
import dev.punctual.rooms.internal.sframe.Metadata;
import dev.punctual.rooms.internal.sframe.RoomKey;
import dev.punctual.rooms.internal.sframe.Sealer;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sends and receives the application's messages. */
final class Messenger {
  private final RoomClient room;
  private final @Nullable RoomKey key;
  private final Allowance allowance = new Allowance(200, 128 * 1024, 5);

  /** One for each, so that lossy messages that overtake do not make a reliable one look old. */
  private final Map<Reliability, Sealer> sealers = new EnumMap<>(Reliability.class);

  Messenger(RoomClient room) {
    this.room = room;
    key = room.settings.key();
  }

  boolean send(long recipientId, byte[] message, Reliability reliability) {
    Checks.checkRange("a message's size", message.length, 0, Room.MAX_MESSAGE_BYTES);
    Visit visit = room.joined();
    if (visit == null
        || visit.isPlain()
        || !room.self.canPublish
        || !allowance.tryTake(message.length, room.guard.nowMicros())) {
      return false;
    }
    byte[] signal = SignalWire.encode(new Signal.Data(recipientId, seal(message, reliability)));
    return switch (reliability) {
      case RELIABLE -> visit.link.send(signal);
      case LOSSY -> visit.link.sendLossy(signal);
    };
  }

  private byte[] seal(byte[] message, Reliability reliability) {
    if (key == null) {
      return message;
    }
    return sealers
        .computeIfAbsent(reliability, unused -> key.newSealer())
        .seal(ByteBuffer.wrap(message), Metadata.ofMessage(room.self.identity));
  }

  void onData(Signal.Data data) {
    Member sender = room.roster.find(data.peerId());
    if (sender != null && sender.readable) {
      byte[] message = open(sender, data.payload());
      if (message != null) {
        room.guard.callBack(() -> room.listener.onMessage(sender, message));
      }
    }
  }

  private byte @Nullable [] open(Member sender, byte[] payload) {
    if (key == null) {
      return payload;
    }
    if (sender.messageOpener == null) {
      sender.messageOpener = key.newOpener();
    }
    try {
      return sender.messageOpener.open(payload, Metadata.ofMessage(sender.identity));
    } catch (GeneralSecurityException e) {
      room.roster.reportUnreadable(sender);
      return null;
    }
  }
}
