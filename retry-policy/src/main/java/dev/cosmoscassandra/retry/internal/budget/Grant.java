package dev.cosmoscassandra.retry.internal.budget;

import java.io.Serializable;

/** One JVM's shares of a table, which hold until it gets new ones. */
public final class Grant implements Serializable {
  private static final long serialVersionUID = 1;

  private final TokenRanges ranges;
  private final double[] rates;
  private final double cap;
  private final double seconds;
  private final int busyRanges;
  private final boolean wantsPartitionCount;

  Grant(
      TokenRanges ranges,
      double[] rates,
      double cap,
      double seconds,
      int busyRanges,
      boolean wantsPartitionCount) {
    this.ranges = ranges;
    this.rates = rates;
    this.cap = cap;
    this.seconds = seconds;
    this.busyRanges = busyRanges;
    this.wantsPartitionCount = wantsPartitionCount;
  }

  public TokenRanges ranges() {
    return ranges;
  }

  /** RU/s in one range. */
  public double rate(int range) {
    return rates[range];
  }

  /** RU/s in all ranges together; infinite without a cap. */
  public double cap() {
    return cap;
  }

  /** When to report next. */
  public double seconds() {
    return seconds;
  }

  /** In how many ranges of the ring the application is being served. */
  public int busyRanges() {
    return busyRanges;
  }

  /** Whether this JVM is to ask the service how many physical partitions the table has. */
  public boolean wantsPartitionCount() {
    return wantsPartitionCount;
  }
}
