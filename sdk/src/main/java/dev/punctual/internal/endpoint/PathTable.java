package dev.punctual.internal.endpoint;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;
import static java.util.Objects.requireNonNull;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.RangeSet;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.kwik.Established;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.packet.PacketNumbers;
import dev.punctual.internal.packet.PacketProtection;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.ConnectionFrames;
import dev.punctual.internal.wire.QuicFrameType;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A connection's paths by their IDs, from their connection IDs to their abandonment
 * (draft-ietf-quic-multipath-21, section 3). Without multipath there is only the first.
 *
 * <p>No IDs are issued for further paths until the client wants one, so a connection that has one
 * path sends none of the draft's frames.
 */
final class PathTable {
  // Why a path is abandoned.
  static final int NO_ERROR = 0;
  static final int APPLICATION_ABANDON_PATH = 0x3e;
  static final int PATH_UNSTABLE_OR_POOR = 0x3e76;

  private static final int DISCARD_PROBE_TIMEOUTS = 3;

  /** A path that is silent for this long is abandoned, if another answers. */
  private static final long DEAD_MICROS = 30_000_000;

  // The pace at which a new path that does not answer is tried.
  private static final long OPENING_GAP_MICROS = 1_000_000;
  private static final long BACKUP_OPENING_GAP_MICROS = 8_000_000;

  // What the paths share.
  final ConnectionSide side;
  final PacketProtection protection;
  final ByteBuffer outgoing;

  /** They wait until the engine has finished their packet, since some call back into it. */
  final List<ByteBuffer> heldFrames = new ArrayList<>(0);

  /** Nothing more is sent, as for a connection whose peer is gone. */
  boolean muted;

  private final Established start;
  private final IntFunction<byte[]> randomBytes;
  private final Agreement.@Nullable Multipath terms;

  // The limit rises by one for each slot that is discarded, which bounds both of these.
  private final List<PathSlot> slots = new ArrayList<>(1);
  private final RangeSet discarded = new RangeSet();

  private final List<QuicPath> live = new ArrayList<>(1);
  private QuicPath lastLive;
  private @Nullable Engine engine;
  private long maxPathId;
  private long peerMaxPathId;

  // A client says only once that it lacks either.
  private long blockedAtLimit = -1;
  private long blockedForIds = -1;

  PathTable(
      Established start,
      FourTuple addresses,
      ConnectionSide side,
      ByteBuffer outgoing,
      IntFunction<byte[]> randomBytes) {
    this.start = start;
    this.side = side;
    this.outgoing = outgoing;
    this.randomBytes = randomBytes;
    protection = new PacketProtection(start.sendKeys(), start.receiveKeys());
    terms = start.agreement().multipath();
    maxPathId = terms == null ? 0 : terms.maxPathId();
    peerMaxPathId = terms == null ? 0 : terms.peerMaxPathId();
    lastLive = addPath(addSlot(0), addresses);
  }

  /** Takes the engine that was made with {@link #oldest} as its transport. */
  void attach(Engine attached) {
    engine = attached;
    oldest().attach(attached.firstPath());
  }

  /** Issues the IDs that follow a handshake. */
  void greet() throws ProtocolViolation {
    oldest().slot.ids.issueSpares();
    offerIds();
  }

  boolean isMultipath() {
    return terms != null;
  }

  /** The paths that are open or opening, oldest first. */
  List<QuicPath> live() {
    return live;
  }

  /** The oldest open path; failing that, the one that was so last. */
  QuicPath oldest() {
    for (int i = 0; i < live.size(); i++) {
      if (live.get(i).isOpen()) {
        lastLive = live.get(i);
        break;
      }
    }
    return lastLive;
  }

  /** The slot that a short-header packet's connection ID belongs to, if any. */
  @Nullable PathSlot slotOf(byte[] packet, int sizeBytes) {
    if (slots.size() == 1) {
      return slots.get(0); // Any other ID fails to decrypt.
    }
    for (int i = 0; i < slots.size() && sizeBytes > PacketProtection.LOCAL_ID_BYTES; i++) {
      if (slots.get(i).ids.isCarriedBy(packet)) {
        return slots.get(i);
      }
    }
    return null;
  }

  boolean isStatelessReset(byte[] datagram, int sizeBytes) {
    return live.stream().anyMatch(path -> path.slot.ids.isStatelessReset(datagram, sizeBytes));
  }

  /** The path of an authentic packet, which a server opens if it is new; null to ignore it. */
  @Nullable QuicPath pathOf(PathSlot slot, FourTuple from, long nowMicros) {
    boolean opens = slot.path == null && !isClient() && !slot.abandoned && slot.ids.hasPeerId();
    return opens ? open(slot, from, nowMicros) : slot.path;
  }

  /** Opens a client's path, or returns null and sets about getting the IDs for one. */
  @Nullable QuicPath tryOpen(FourTuple addresses, boolean backup, long nowMicros)
      throws ProtocolViolation {
    PathSlot slot = terms == null ? null : spareSlot();
    if (slot == null) {
      if (terms != null && peerMaxPathId < maxPathId && blockedAtLimit < peerMaxPathId) {
        blockedAtLimit = peerMaxPathId;
        send(QuicFrameType.PATHS_BLOCKED, peerMaxPathId);
      }
      return null;
    } else if (engine().isUnacknowledged(requireNonNull(slot.ids.firstOffer()))) {
      return null; // The server could not answer yet.
    } else if (!slot.ids.hasPeerId()) {
      if (blockedForIds < slot.id) {
        blockedForIds = slot.id;
        send(QuicFrameType.PATH_CIDS_BLOCKED, slot.id, 0);
      }
      return null;
    }
    slot.setBackup(backup);
    QuicPath path = open(slot, addresses, nowMicros);
    spareSlot(); // The next may be wanted when no path works to carry its IDs.
    return path;
  }

  void abandon(PathSlot slot, int errorCode, long nowMicros) throws ProtocolViolation {
    if (slot.abandoned) {
      return;
    }
    slot.abandoned = true;
    if (slot.path != null) {
      live.remove(slot.path);
      slot.path.engine().abandon(nowMicros);
    }
    if (live.isEmpty()) {
      throw new ProtocolViolation(
          ProtocolViolation.Code.NO_VIABLE_PATH, "the last path was abandoned");
    }
    if (slot.id <= peerMaxPathId) {
      send(QuicFrameType.PATH_ABANDON, slot.id, errorCode);
    }
  }

  /** Takes a frame about connection IDs or paths, positioned after its type. */
  void onFrame(int type, ByteBuffer frame, long nowMicros) throws ProtocolViolation {
    long pathId = QuicFrameType.isMultipath(type) ? Varint.read(frame) : 0;
    if (type == QuicFrameType.MAX_PATH_ID) {
      onMaxPathId(pathId);
      return;
    }
    checkAllowed(pathId);
    PathSlot slot = type == QuicFrameType.PATHS_BLOCKED ? null : slot(pathId);
    if (slot != null && type == QuicFrameType.PATH_ABANDON) {
      abandon(slot, NO_ERROR, nowMicros);
      slot.discardMicros =
          Math.min(
              slot.discardMicros,
              nowMicros + DISCARD_PROBE_TIMEOUTS * engine().probeTimeoutMicros());
    } else if (slot != null && !slot.abandoned) {
      onFrameOf(slot, type, frame);
    }
  }

  void checkAllowed(long pathId) throws ProtocolViolation {
    if (pathId > maxPathId) {
      throw new ProtocolViolation(PROTOCOL_VIOLATION, "path " + pathId + " is past the limit");
    }
  }

  /** Does what is due, and returns when there will be more. */
  long runTimers(long nowMicros) throws ProtocolViolation {
    long wakeMicros = Clock.NEVER;
    for (int i = slots.size() - 1; i >= 0; i--) {
      PathSlot slot = slots.get(i);
      if (nowMicros >= slot.discardMicros) {
        discard(slot, nowMicros);
      } else if (slot.abandoned) {
        wakeMicros = Math.min(wakeMicros, slot.discardMicros);
      } else if (slot.path != null) {
        wakeMicros = Math.min(wakeMicros, tend(slot.path, nowMicros));
      }
    }
    return wakeMicros;
  }

  long randomLong() {
    return ByteBuffer.wrap(randomBytes.apply(Long.BYTES)).getLong();
  }

  private void onFrameOf(PathSlot slot, int type, ByteBuffer frame) throws ProtocolViolation {
    switch (type) {
      case QuicFrameType.NEW_CONNECTION_ID, QuicFrameType.PATH_NEW_CONNECTION_ID ->
          slot.ids.onNew(frame);
      case QuicFrameType.RETIRE_CONNECTION_ID, QuicFrameType.PATH_RETIRE_CONNECTION_ID ->
          slot.ids.onRetire(frame);
      case QuicFrameType.PATH_STATUS_BACKUP, QuicFrameType.PATH_STATUS_AVAILABLE ->
          slot.onPeerStatus(type == QuicFrameType.PATH_STATUS_BACKUP, Varint.read(frame));
      case QuicFrameType.PATH_CIDS_BLOCKED -> {
        if (Varint.read(frame) > slot.ids.nextLocalSequence()) {
          throw new ProtocolViolation(
              PROTOCOL_VIOLATION, "PATH_CIDS_BLOCKED is ahead of the IDs that were issued");
        }
      }
      default -> throw new IllegalStateException("not a frame about paths");
    }
    if (slot.id != 0) {
      offerIds();
    }
  }

  private void onMaxPathId(long limit) throws ProtocolViolation {
    if (limit > Agreement.Multipath.LARGEST_PATH_ID
        || limit < requireNonNull(terms).peerMaxPathId()) {
      throw new ProtocolViolation(PROTOCOL_VIOLATION, "MAX_PATH_ID is out of range");
    }
    peerMaxPathId = Math.max(peerMaxPathId, limit);
    offerIds();
  }

  /** A server gives IDs for each path that the client has named, or for all if it may never ask. */
  private void offerIds() throws ProtocolViolation {
    if (terms == null || isClient()) {
      return;
    }
    for (long id = firstUndiscarded(1);
        !terms.peerAsksForIds() && id <= sharedMaxPathId();
        id = firstUndiscarded(id + 1)) {
      slot(id);
    }
    for (PathSlot slot : slots) {
      if (!slot.abandoned && slot.id <= peerMaxPathId) {
        slot.ids.issueSpares();
      }
    }
  }

  /** The lowest ID that no path has had, with our IDs issued; null if the limits leave none. */
  private @Nullable PathSlot spareSlot() throws ProtocolViolation {
    for (long id = firstUndiscarded(1); id <= sharedMaxPathId(); id = firstUndiscarded(id + 1)) {
      PathSlot slot = requireNonNull(slot(id));
      if (slot.path == null && !slot.abandoned) {
        slot.ids.issueSpares();
        return slot;
      }
    }
    return null;
  }

  private QuicPath open(PathSlot slot, FourTuple addresses, long nowMicros) {
    QuicPath path = addPath(slot, addresses);
    path.validation.startOpening(
        isClient(), slot.isBackup() ? BACKUP_OPENING_GAP_MICROS : OPENING_GAP_MICROS, nowMicros);
    path.attach(engine().addPath(slot.id, path, nowMicros));
    return path;
  }

  private long tend(QuicPath path, long nowMicros) throws ProtocolViolation {
    if (terms != null) {
      path.slot.sendStatusIfDue(engine());
      path.engine().setBackup(path.slot.isBackup());
    }
    path.runTimers(nowMicros);
    if (path.validation.hasFailedToOpen() || (live.size() > 1 && isDead(path, nowMicros))) {
      abandon(path.slot, PATH_UNSTABLE_OR_POOR, nowMicros);
      return nowMicros;
    }
    return path.timerMicros();
  }

  private boolean isDead(QuicPath path, long nowMicros) {
    return path.engine().overdueForMicros(nowMicros) > DEAD_MICROS
        && live.stream()
            .anyMatch(other -> other.isOpen() && other.engine().overdueForMicros(nowMicros) == 0);
  }

  private void discard(PathSlot slot, long nowMicros) throws ProtocolViolation {
    slots.remove(slot);
    discarded.add(slot.id, slot.id + 1);
    slot.ids.withdraw();
    if (slot.path != null) {
      slot.path.engine().discard(nowMicros);
    }
    if (maxPathId < Agreement.Multipath.LARGEST_PATH_ID) {
      send(QuicFrameType.MAX_PATH_ID, ++maxPathId);
      offerIds();
    }
  }

  /** The slot of an allowed ID, made if need be; null if it has been discarded. */
  private @Nullable PathSlot slot(long pathId) {
    for (PathSlot slot : slots) {
      if (slot.id == pathId) {
        return slot;
      }
    }
    return discarded.contains(pathId) ? null : addSlot(pathId);
  }

  private PathSlot addSlot(long pathId) {
    ConnectionIds ids =
        new ConnectionIds(pathId, start, side, randomBytes, frame -> engine().sendReliably(frame));
    PathSlot slot =
        new PathSlot(pathId, ids, pathId == 0 ? protection.firstPath : new PacketNumbers(pathId));
    slots.add(slot);
    return slot;
  }

  private QuicPath addPath(PathSlot slot, FourTuple addresses) {
    QuicPath path = new QuicPath(this, slot, addresses);
    slot.path = path;
    live.add(path);
    return path;
  }

  private long firstUndiscarded(long fromId) {
    return discarded.contains(fromId) ? discarded.end(discarded.firstRangeFrom(fromId)) : fromId;
  }

  private long sharedMaxPathId() {
    return Math.min(maxPathId, peerMaxPathId);
  }

  private boolean isClient() {
    return start.agreement().client();
  }

  private void send(int type, long... fields) throws ProtocolViolation {
    engine().sendReliably(ConnectionFrames.of(type, fields));
  }

  private Engine engine() {
    return requireNonNull(engine);
  }
}
