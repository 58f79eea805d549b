package dev.cosmoscassandra.retry.internal.pace;

import java.io.Serializable;
import java.util.Arrays;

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
    CAP_BOUND_SECONDS,
    /** Over all RU that have a partition, the sum of how many partitions were busy at the time. */
    BUSY_PARTITIONS
  }

  public static final Usage NONE = new Usage(new double[Stat.values().length]);

  private static final long serialVersionUID = 1;

  /** After the figures come the RU of each physical partition, as far as those are known. */
  private static final int FIGURES = Stat.values().length;

  private final double[] values;

  private Usage(double[] values) {
    this.values = values;
  }

  public double get(Stat stat) {
    return values[index(stat)];
  }

  /** The RU of each physical partition, in the order of the ring. Empty if they are not known. */
  public double[] byPartition() {
    return Arrays.copyOfRange(values, FIGURES, values.length);
  }

  public Usage plusByPartition(double... requestUnits) {
    double[] more = new double[FIGURES + requestUnits.length];
    System.arraycopy(requestUnits, 0, more, FIGURES, requestUnits.length);
    return plus(new Usage(more));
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
    double[] sum = Arrays.copyOf(values, Math.max(values.length, other.values.length));
    for (int i = 0; i < other.values.length; i++) {
      sum[i] += sign * other.values[i];
    }
    if (values.length != other.values.length
        && Math.min(values.length, other.values.length) > FIGURES) {
      // The table has split, so only the later figures by partition hold.
      double[] later = sign > 0 ? other.values : values;
      sum = Arrays.copyOf(sum, later.length);
      System.arraycopy(later, FIGURES, sum, FIGURES, later.length - FIGURES);
      sum[index(Stat.BUSY_PARTITIONS)] = later[index(Stat.BUSY_PARTITIONS)];
    }
    return new Usage(sum);
  }

  @SuppressWarnings("EnumOrdinal") // both ends of the wire run the same jar
  private static int index(Stat stat) {
    return stat.ordinal();
  }

  /** Counts in place. Not thread-safe. */
  static final class Counter {
    private double[] values = NONE.values.clone();

    void add(Stat stat, double amount) {
      values[index(stat)] += amount;
    }

    void addToPartition(int partition, int partitions, double requestUnits, int busy) {
      if (values.length != FIGURES + partitions) {
        values = Arrays.copyOf(Arrays.copyOf(values, FIGURES), FIGURES + partitions);
        values[index(Stat.BUSY_PARTITIONS)] = 0;
      }
      values[FIGURES + partition] += requestUnits;
      add(Stat.BUSY_PARTITIONS, requestUnits * busy);
    }

    Usage snapshot() {
      return new Usage(values.clone());
    }
  }
}
