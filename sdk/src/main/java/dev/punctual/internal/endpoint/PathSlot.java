package dev.punctual.internal.endpoint;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.packet.PacketNumbers;
import dev.punctual.internal.wire.ConnectionFrames;
import dev.punctual.internal.wire.QuicFrameType;
import org.jspecify.annotations.Nullable;

/** What belongs to one path ID, from the first frame that names it until it is discarded. */
final class PathSlot {
  final long id;
  final ConnectionIds ids;
  final PacketNumbers numbers;

  /** Null until packets take it. */
  @Nullable QuicPath path;

  /** This end has sent PATH_ABANDON. */
  boolean abandoned;

  /** Set once the peer has too. */
  long discardMicros = Clock.NEVER;

  private boolean backupHere;
  private boolean toldBackup;
  private long nextStatusSequence;
  private byte @Nullable [] latestStatus;

  private boolean backupAtPeer;
  private long peerStatusSequence = -1;

  PathSlot(long id, ConnectionIds ids, PacketNumbers numbers) {
    this.id = id;
    this.ids = ids;
    this.numbers = numbers;
  }

  boolean isBackup() {
    return backupHere || backupAtPeer;
  }

  void setBackup(boolean backup) {
    backupHere = backup;
  }

  void onPeerStatus(boolean backup, long sequence) {
    if (sequence > peerStatusSequence) {
      peerStatusSequence = sequence;
      backupAtPeer = backup;
    }
  }

  /** Tells the peer of a change, one at a time, so that none is resent once it is out of date. */
  void sendStatusIfDue(Engine engine) throws ProtocolViolation {
    if (backupHere != toldBackup
        && (latestStatus == null || !engine.isUnacknowledged(latestStatus))) {
      toldBackup = backupHere;
      int type =
          backupHere ? QuicFrameType.PATH_STATUS_BACKUP : QuicFrameType.PATH_STATUS_AVAILABLE;
      latestStatus = ConnectionFrames.of(type, id, nextStatusSequence++);
      engine.sendReliably(latestStatus);
    }
  }
}
