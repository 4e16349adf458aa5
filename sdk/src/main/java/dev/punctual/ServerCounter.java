package dev.punctual;

/**
 * What a {@link Server} counts, for metrics. The first four and the last three are levels, which go
 * up and down; the others are totals since it started. Later releases may add more.
 */
public enum ServerCounter {
  /** Connections that count towards the limit: in their handshake, open, or closed but unheard. */
  CONNECTIONS,

  /** Handshakes under way. */
  HANDSHAKES,

  /** The size of the {@linkplain Server.Builder#memoryBudgetBytes memory budget}. */
  MEMORY_BUDGET_BYTES,

  /** How much of it is in use. */
  MEMORY_USED_BYTES,

  /** Clients refused because the server was at its limit of connections. */
  REFUSED_SERVER_FULL,

  /** Clients refused because their address was at its limit of connections. */
  REFUSED_ADDRESS_FULL,

  /** Clients refused because blocks that listeners have not taken filled the memory budget. */
  REFUSED_FOR_MEMORY,

  /** Clients asked to prove their address with a Retry. */
  RETRIES_SENT,

  /** First datagrams left unanswered until a place is free. Their clients send them again. */
  HANDSHAKES_DEFERRED,

  /** Handshakes ended to make room for another. */
  HANDSHAKES_EVICTED,

  /** Connections closed because they held the most when the memory budget ran out. */
  CLOSED_FOR_MEMORY,

  /** Blocks that {@link Connection#send} refused because of the memory budget. */
  SENDS_REFUSED_FOR_MEMORY,

  /** Packets dropped because memory was short and their connection held more than its share. */
  PACKETS_DROPPED_FOR_MEMORY,

  /** How many {@linkplain Server.Builder#eventLoops event loops} the server has. */
  EVENT_LOOPS,

  /** The share of the last tenth of a second for which the loops were awake, on average. */
  LOOP_BUSY_PERCENT,

  /** How long work waited, in that time and on average, for the loop that is furthest behind. */
  LOOP_LAG_MICROS
}
