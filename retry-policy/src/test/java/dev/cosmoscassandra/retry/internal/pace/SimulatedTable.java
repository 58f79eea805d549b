package dev.cosmoscassandra.retry.internal.pace;

import java.util.Arrays;

/** A table's budget in virtual time, split evenly over its physical partitions. */
final class SimulatedTable {
  enum Meter {
    BUCKET,
    WINDOW
  }

  private final Meter meter;
  private final double phase;
  private final double[] balance;
  private final double[] updatedAt;
  private double partitionRate;

  SimulatedTable(Meter meter, double rate, int partitions, double phase) {
    this.meter = meter;
    this.phase = phase;
    this.balance = new double[partitions];
    this.updatedAt = new double[partitions];
    setRate(rate);
    Arrays.fill(balance, partitionRate);
  }

  void setRate(double rate) {
    partitionRate = rate / balance.length;
  }

  /**
   * Takes {@code charge} and returns 0, or returns the seconds until it would be admitted.
   *
   * @param upFront what must be in the balance: a write's charge, but little for a read, whose
   *     charge the service knows only afterwards
   */
  double admit(double now, int partition, double upFront, double charge) {
    double elapsed =
        meter == Meter.BUCKET
            ? now - updatedAt[partition]
            : Math.floor(now + phase) - Math.floor(updatedAt[partition] + phase);
    balance[partition] = Math.min(partitionRate, balance[partition] + elapsed * partitionRate);
    updatedAt[partition] = now;
    double missing = Math.min(upFront, partitionRate) - balance[partition];
    if (missing <= 0) {
      balance[partition] -= charge;
      return 0;
    }
    return meter == Meter.BUCKET
        ? missing / partitionRate
        : Math.floor(now + phase) + Math.ceil(missing / partitionRate) - phase - now;
  }
}
