package dev.cosmoscassandra.emulator.internal.meter;

import dev.cosmoscassandra.emulator.Meter;

/**
 * One physical partition's balance. It holds at most one second of budget, and may go into debt.
 * The two meters differ only in the step by which time refills it: a nanosecond or a second.
 */
final class Allowance {
  private static final long SECOND = 1_000_000_000L;

  // Keeps the wait for an absurd debt within a long.
  private static final double LONGEST_WAIT_SECONDS = 1e9;

  private final long step;
  private final double rate;
  private double balance;
  private long refilledAt;

  /** The RU spent here, which the budget reports and resets. */
  double served;

  Allowance(Meter meter, double rate, double balance, long now) {
    this.step = meter == Meter.WINDOW ? SECOND : 1;
    this.rate = rate;
    this.balance = balance;
    this.refilledAt = startOfStep(now);
  }

  /**
   * The nanoseconds until the balance covers {@code cost}; zero if it does now. A cost above one
   * second's budget needs only a full balance, or it could never be served.
   */
  long nanosUntilCovered(double cost, long now) {
    double missing = Math.min(cost, rate) - balance(now);
    if (missing <= 0) {
      return 0;
    }
    double seconds = Math.min(missing / rate, LONGEST_WAIT_SECONDS);
    long steps = Math.max(1, (long) Math.ceil(seconds * SECOND / step));
    return refilledAt + steps * step - now;
  }

  void spend(double cost, long now) {
    balance = balance(now) - cost;
    served += cost;
  }

  double balance(long now) {
    long start = startOfStep(now);
    balance = Math.min(rate, balance + rate * (start - refilledAt) / SECOND);
    refilledAt = start;
    return balance;
  }

  private long startOfStep(long now) {
    return now - Math.floorMod(now, step);
  }
}
