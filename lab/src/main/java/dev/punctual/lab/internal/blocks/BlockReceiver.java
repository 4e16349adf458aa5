package dev.punctual.lab.internal.blocks;

import dev.punctual.CancelledBlock;
import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.Extension;
import dev.punctual.ReceivedBlock;
import dev.punctual.cli.internal.Address;
import dev.punctual.cli.internal.Failures;
import dev.punctual.cli.internal.TextTable;
import dev.punctual.lab.internal.source.Payloads;
import java.io.PrintWriter;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** Logs the blocks of one connection, and says when it opens and ends. */
public final class BlockReceiver implements ConnectionListener {
  private final BlockLog log;
  private final PrintWriter out;
  private final CompletableFuture<BlockReceiver> first;
  private final CompletableFuture<CloseReason> end = new CompletableFuture<>();
  private long received;
  private long receivedBytes;
  private long late;
  private long cancelled;

  /** The receiver whose connection opens first completes {@code first} with itself. */
  public BlockReceiver(BlockLog log, PrintWriter out, CompletableFuture<BlockReceiver> first) {
    this.log = log;
    this.out = out;
    this.first = first;
  }

  /** Completes when the connection has ended and all its rows are written. */
  CompletableFuture<CloseReason> end() {
    return end;
  }

  @Override
  public void onOpen(Connection connection) {
    first.complete(this);
    say(connection, "connected");
  }

  @Override
  public void onBlock(Connection connection, ReceivedBlock block) {
    long timeMicros = BlockRow.unixMicros();
    late += block.timeLeft().filter(Duration::isNegative).isPresent() ? 1 : 0;
    received++;
    receivedBytes += block.sizeBytes();
    log.write(
        new BlockRow(
            block.id(),
            timeMicros,
            block.sizeBytes(),
            connection.extensions().contains(Extension.BLOCK_INFO) ? block.delivery() : null,
            Payloads.crc32(ByteBuffer.wrap(block.data()))),
        "received");
  }

  @Override
  public void onCancelled(Connection connection, CancelledBlock block) {
    cancelled++;
    log.write(
        new BlockRow(
            block.id(),
            BlockRow.unixMicros(),
            block.sizeBytes().isPresent() ? block.sizeBytes().getAsInt() : BlockRow.UNKNOWN,
            block.delivery().orElse(null),
            BlockRow.UNKNOWN),
        "cancelled");
  }

  @Override
  public void onClosed(Connection connection, CloseReason reason) {
    say(
        connection,
        "%s blocks received (%s MB, %s late), %s cancelled; %s"
            .formatted(
                received,
                TextTable.decimal(receivedBytes / 1e6, 2),
                late,
                cancelled,
                Failures.printable(reason.message())));
    end.complete(reason);
  }

  private void say(Connection connection, String news) {
    out.println(Address.of(connection.remoteAddress()) + ": " + news);
    out.flush();
  }
}
