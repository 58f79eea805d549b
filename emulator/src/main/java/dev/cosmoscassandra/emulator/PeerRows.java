package dev.cosmoscassandra.emulator;

/** An oddity in {@code system.peers}. The extra row is a second node in the write region. */
public enum PeerRows {
  /** A row for each other region, so none for an account with one region. */
  NORMAL,
  /** An extra row without tokens. */
  WITHOUT_TOKENS,
  /** An extra row that repeats the local node's tokens. */
  DUPLICATE_TOKENS
}
