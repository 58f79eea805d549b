package dev.cosmoscassandra.retry.internal.pace;

/** The partition keys of the last 64 requests, as hashes, to tell a hot key from a busy table. */
final class RecentKeys {
  private final long[] hashes = new long[64];
  private int next;

  void add(long hash) {
    hashes[next] = hash;
    next = (next + 1) % hashes.length;
  }

  /** Whether this key made up a quarter of those requests. 0 is an unknown key. */
  boolean isHot(long hash) {
    int count = 0;
    for (long recent : hashes) {
      count += recent == hash ? 1 : 0;
    }
    return hash != 0 && count >= hashes.length / 4;
  }
}
