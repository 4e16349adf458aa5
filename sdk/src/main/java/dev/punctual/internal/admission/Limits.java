package dev.punctual.internal.admission;

import dev.punctual.ConnectionOptions;

/**
 * What a server takes on.
 *
 * @param maxConnections handshakes included
 */
public record Limits(
    int maxConnections, int maxConnectionsPerAddress, int maxHandshakes, long memoryBudgetBytes) {
  public static final int MAX_EVENT_LOOPS = 64;

  /** A loop's ring and pooled arrays take up to a fifth of this, outside the memory budget. */
  private static final int HEAP_BYTES_PER_LOOP = 96 << 20;

  private static final int USUAL_MAX_CONNECTIONS = 4096;

  /** An idle connection takes under half of this, outside the memory budget. */
  private static final int HEAP_BYTES_PER_CONNECTION = 64 << 10;

  /** A server with no more places than this is a private one, or a test. */
  private static final int LEAST_DEFAULT_PER_ADDRESS = 16;

  public static int defaultMaxConnections(long heapBytes) {
    return (int) Math.min(USUAL_MAX_CONNECTIONS, heapBytes / HEAP_BYTES_PER_CONNECTION);
  }

  public static int defaultEventLoops(int processors, long heapBytes) {
    long affordable = Math.max(1, heapBytes / HEAP_BYTES_PER_LOOP);
    return (int) Math.min(Math.min(processors, MAX_EVENT_LOOPS), affordable);
  }

  public static int defaultPerAddress(int maxConnections) {
    return Math.max(LEAST_DEFAULT_PER_ADDRESS, maxConnections / 2);
  }

  /** A quarter of the heap; up to half, if one connection's buffers call for it. */
  public static long defaultMemoryBytes(long heapBytes, ConnectionOptions options) {
    long bufferBytes = (long) options.sendBufferBytes() + options.receiveBufferBytes();
    long bytes = Math.max(heapBytes / 4, Math.min(heapBytes / 2, 2 * bufferBytes));
    return Math.max(bytes, leastMemoryBytes(options));
  }

  /** With less, a largest block might never get through. */
  public static long leastMemoryBytes(ConnectionOptions options) {
    return 2L * options.maxBlockBytes();
  }

  int maxHandshakesPerAddress() {
    return Math.max(1, maxHandshakes / 2);
  }
}
