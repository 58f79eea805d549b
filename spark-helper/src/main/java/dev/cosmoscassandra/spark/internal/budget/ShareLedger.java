package dev.cosmoscassandra.spark.internal.budget;

import java.util.HashMap;
import java.util.Map;

/**
 * Divides one table's cap among JVMs. It neither waits nor locks.
 *
 * <p>Shares are max-min fair: a JVM that wants less than an equal part gets what it wants, and the
 * others split the rest. A JVM gets no more than the others' present shares leave, so the sum stays
 * within the cap while shares move.
 */
final class ShareLedger {
  /** A JVM that is silent for this long has died, and its share comes back. */
  private static final double LEASE_SECONDS = 2;

  private final Map<String, Lease> leases = new HashMap<>();
  private double clock;
  private double lastAskedAt;

  /**
   * Takes a JVM's demand and returns its share.
   *
   * @param limit the cap in RU/s; infinite for none
   * @param demand 0 gives the share back; infinite asks for all there is
   */
  double share(double now, String client, double limit, double demand) {
    // A stall of the driver is no silence of the executors, which go on with their last shares.
    clock += Math.min(now - lastAskedAt, 2 * SharedBudget.PERIOD_SECONDS);
    lastAskedAt = now;
    leases.remove(client);
    leases.values().removeIf(lease -> clock - lease.renewedAt > LEASE_SECONDS);
    if (demand == 0) {
      return 0;
    }
    double taken = leases.values().stream().mapToDouble(lease -> lease.share).sum();
    Lease lease = new Lease(demand, clock);
    leases.put(client, lease);
    if (Double.isInfinite(limit)) {
      return limit;
    }
    lease.share = Math.max(0, Math.min(fairShare(limit, demand), limit - taken));
    return lease.share;
  }

  int clients() {
    return leases.size();
  }

  private double fairShare(double limit, double demand) {
    double[] demands =
        leases.values().stream().mapToDouble(lease -> lease.demand).sorted().toArray();
    double left = limit;
    for (int i = 0; i < demands.length; i++) {
      double level = left / (demands.length - i);
      if (demands[i] >= level) {
        return Math.min(demand, level);
      }
      left -= demands[i];
    }
    return demand + left / demands.length; // all are content, and get room to grow
  }

  private static final class Lease {
    final double demand;
    final double renewedAt;
    double share;

    Lease(double demand, double renewedAt) {
      this.demand = demand;
      this.renewedAt = renewedAt;
    }
  }
}
