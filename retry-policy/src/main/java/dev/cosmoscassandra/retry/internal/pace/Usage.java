package dev.cosmoscassandra.retry.internal.pace;

import java.io.Serializable;

/** What was sent to a table and what came of it. Immutable; usages add up across JVMs. */
public final class Usage implements Serializable {
  /** One figure. */
  public enum Stat {
    REQUEST_UNITS,
    /** Every attempt, whatever its answer. */
    REQUESTS,
    SERVED,
    THROTTLES,
    /** Throttles of a request whose partition key made up much of the traffic. */
    HOT_KEY_THROTTLES,
    RETRIES,
    /** Requests served without a charge, whose RU are estimates. */
    UNCHARGED,
    ACTIVE_SECONDS,
    CAPACITY_BOUND_SECONDS,
    CAP_BOUND_SECONDS
  }

  public static final Usage NONE = new Usage(new double[Stat.values().length]);

  private static final long serialVersionUID = 1;

  private final double[] values;

  private Usage(double[] values) {
    this.values = values;
  }

  public double get(Stat stat) {
    return values[index(stat)];
  }

  public Usage plus(Stat stat, double amount) {
    double[] sum = values.clone();
    sum[index(stat)] += amount;
    return new Usage(sum);
  }

  public Usage plus(Usage other) {
    return combine(other, 1);
  }

  public Usage minus(Usage other) {
    return combine(other, -1);
  }

  private Usage combine(Usage other, int sign) {
    double[] sum = values.clone();
    for (int i = 0; i < sum.length; i++) {
      sum[i] += sign * other.values[i];
    }
    return new Usage(sum);
  }

  @SuppressWarnings("EnumOrdinal") // both ends of the wire run the same jar
  private static int index(Stat stat) {
    return stat.ordinal();
  }

  /** Counts in place. Not thread-safe. */
  static final class Counter {
    private final double[] values = NONE.values.clone();

    void add(Stat stat, double amount) {
      values[index(stat)] += amount;
    }

    Usage snapshot() {
      return new Usage(values.clone());
    }
  }
}
