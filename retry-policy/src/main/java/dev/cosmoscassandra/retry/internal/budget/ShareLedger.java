package dev.cosmoscassandra.retry.internal.budget;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Divides a rate among JVMs: a range's capacity, or a table's cap.
 *
 * <p>A JVM that does not wait for its share gets what it uses and some room to grow. Those that
 * wait split the rest equally. None gets more than the others' present shares leave, so the sum
 * stays within the rate while shares move. Running sums make each call take constant time.
 */
final class ShareLedger {
  private static final double ROOM_TO_GROW = 1.1;

  private final Map<String, Lease> leases = new HashMap<>();
  private double granted;
  private double used;
  private double usedByContent;
  private int waiting;
  private int users;

  /** Takes a JVM's demand, in place of its last. */
  void demand(String client, double usedRate, boolean waits) {
    release(client);
    Lease lease = new Lease(usedRate, waits);
    leases.put(client, lease);
    used += usedRate;
    usedByContent += waits ? 0 : usedRate;
    waiting += waits ? 1 : 0;
    users += lease.isInUse() ? 1 : 0;
  }

  /** The share of a JVM that has just stated its demand. */
  double grant(String client, double rate) {
    Lease lease = Objects.requireNonNull(leases.get(client));
    if (Double.isInfinite(rate)) {
      return rate;
    }
    double equal = rate / leases.size();
    double spare = rate - ROOM_TO_GROW * usedByContent;
    double fair;
    if (lease.waits) {
      fair = Math.max(equal, spare / waiting);
    } else if (waiting == 0) {
      fair = ROOM_TO_GROW * lease.used + spare / leases.size();
    } else {
      fair =
          Math.min(
              ROOM_TO_GROW * lease.used,
              Math.max(equal, (spare + ROOM_TO_GROW * lease.used) / (waiting + 1)));
    }
    lease.share = Math.max(0, Math.min(fair, rate - granted));
    granted += lease.share;
    return lease.share;
  }

  void release(String client) {
    Lease lease = leases.remove(client);
    if (leases.isEmpty()) {
      granted = 0;
      used = 0;
      usedByContent = 0;
      waiting = 0;
      users = 0;
    } else if (lease != null) {
      granted -= lease.share;
      used -= lease.used;
      usedByContent -= lease.waits ? 0 : lease.used;
      waiting -= lease.waits ? 1 : 0;
      users -= lease.isInUse() ? 1 : 0;
    }
  }

  /** RU/s that all JVMs last said that they use. */
  double used() {
    return used;
  }

  /** How many JVMs use the rate or wait for it. */
  int users() {
    return Math.max(1, users);
  }

  boolean isAnyWaiting() {
    return waiting > 0;
  }

  private static final class Lease {
    final double used;
    final boolean waits;
    double share;

    Lease(double used, boolean waits) {
      this.used = used;
      this.waits = waits;
    }

    boolean isInUse() {
      return waits || used > 0;
    }
  }
}
