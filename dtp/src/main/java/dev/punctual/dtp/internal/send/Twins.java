package dev.punctual.dtp.internal.send;

import java.util.ArrayDeque;

/** Pieces that are under way on one path and wait to go by another too. They are never owed. */
public final class Twins {
  /** Past this many, the oldest make room. */
  private static final int MAX_PIECES = 256;

  /** The bytes of a block from {@code start} to {@code end}. */
  record Piece(long blockId, int start, int end) {}

  final ArrayDeque<Piece> pieces = new ArrayDeque<>(0);

  public boolean isEmpty() {
    return pieces.isEmpty();
  }

  void add(Piece piece, boolean first) {
    if (pieces.size() == MAX_PIECES) {
      pieces.removeFirst();
    }
    if (first) {
      pieces.addFirst(piece);
    } else {
      pieces.addLast(piece);
    }
  }
}
