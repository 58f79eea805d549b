package dev.cosmoscassandra.retry.model;

/** The two accounts behind one address. They differ in what orders their writes. */
enum Account {
  /** Honours the timestamp that the driver gives each write. */
  A,
  /** Ignores that timestamp, so that the write which is applied last wins. */
  B;

  boolean honoursClientTimestamps() {
    return this == A;
  }
}
