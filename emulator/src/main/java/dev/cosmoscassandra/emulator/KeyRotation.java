package dev.cosmoscassandra.emulator;

/**
 * What {@link CosmosEmulator#rotateKey} does to connections that logged in with the old key. What
 * the service does is unknown, so a client should cope with each.
 */
public enum KeyRotation {
  /** They are closed. */
  DROP_CONNECTIONS,
  /** They stay open, and every request but a heartbeat is answered with Unauthorized. */
  REFUSE_REQUESTS,
  /** They go on working. */
  KEEP_CONNECTIONS
}
