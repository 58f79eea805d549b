package dev.cosmoscassandra.emulator.internal.meter;

import java.util.HashMap;
import java.util.Map;

/** What one request costs each partition that it touches. It is admitted whole or not at all. */
public final class Bill {
  private final Map<Allowance, Double> costs = new HashMap<>(2);

  public void add(Budget budget, int region, KeyRange range, double cost) {
    budget.split(region, range, cost, costs);
  }

  /** The nanoseconds until every partition can pay its part: the rule for writes. */
  public long nanosUntilCovered(long now) {
    long wait = 0;
    for (Map.Entry<Allowance, Double> cost : costs.entrySet()) {
      wait = Math.max(wait, cost.getKey().nanosUntilCovered(cost.getValue(), now));
    }
    return wait;
  }

  /** The nanoseconds until every balance is positive: the rule for reads, whose cost is unknown. */
  public long nanosUntilPositive(long now) {
    long wait = 0;
    for (Allowance allowance : costs.keySet()) {
      wait = Math.max(wait, allowance.nanosUntilCovered(1e-6, now));
    }
    return wait;
  }

  public void pay(long now) {
    costs.forEach((allowance, cost) -> allowance.spend(cost, now));
  }
}
