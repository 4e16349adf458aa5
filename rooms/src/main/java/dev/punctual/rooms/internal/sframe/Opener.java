package dev.punctual.rooms.internal.sframe;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.crypto.Cipher;
import org.jspecify.annotations.Nullable;

/** Decrypts one stream of frames, each at most once. For one thread at a time. */
public final class Opener {
  /** More than the layers of a video. The one unused for longest makes room. */
  private static final int MAX_KEYS = 8;

  /** A key that has opened a frame, and which of its last 64 counters have been used. */
  private static final class UsedKey {
    final FrameKey key;
    long highestCounter = -1;
    long seenBits;

    UsedKey(FrameKey key) {
      this.key = key;
    }

    boolean markSeen(long counter) {
      long age = highestCounter - counter;
      if (age < 0) {
        seenBits = (age <= -Long.SIZE ? 0 : seenBits << -age) | 1;
        highestCounter = counter;
        return true;
      }
      if (age >= Long.SIZE || (seenBits >>> age & 1) != 0) {
        return false;
      }
      seenBits |= 1L << age;
      return true;
    }
  }

  private final RoomKey roomKey;
  private final Map<Long, UsedKey> keys = new LinkedHashMap<>(MAX_KEYS, 1, true);

  Opener(RoomKey roomKey) {
    this.roomKey = roomKey;
  }

  /**
   * The frame's plain bytes; null if it has been opened before, or is too old to tell.
   *
   * @throws GeneralSecurityException if it was not sealed with this key and metadata
   */
  public byte @Nullable [] open(byte[] sealed, byte[] metadata) throws GeneralSecurityException {
    ByteBuffer in = ByteBuffer.wrap(sealed);
    Header header;
    try {
      header = Header.read(in);
    } catch (BufferUnderflowException e) {
      throw new GeneralSecurityException("a frame has no header", e);
    }
    if (in.remaining() < FrameKey.TAG_BYTES) {
      throw new GeneralSecurityException("a frame has no tag");
    }
    UsedKey known = keys.get(header.keyId());
    UsedKey used = known == null ? new UsedKey(roomKey.derive(header.keyId())) : known;
    Cipher cipher = used.key.start(Cipher.DECRYPT_MODE, header.counter());
    cipher.updateAAD(sealed, 0, in.position());
    cipher.updateAAD(metadata);
    byte[] plain = cipher.doFinal(sealed, in.position(), in.remaining());
    if (known == null) {
      if (keys.size() == MAX_KEYS) {
        keys.remove(keys.keySet().iterator().next());
      }
      keys.put(header.keyId(), used);
    }
    return used.markSeen(header.counter()) ? plain : null;
  }
}
