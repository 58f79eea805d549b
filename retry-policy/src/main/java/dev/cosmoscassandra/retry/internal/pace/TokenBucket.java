package dev.cosmoscassandra.retry.internal.pace;

/**
 * Spaces requests out at a rate in RU/s. A request may go when the balance is not negative. It
 * takes its estimated cost, which its reply corrects. Debt carries over, and surplus only for a
 * moment.
 */
final class TokenBucket {
  private final double burstSeconds;
  private double rate;
  private double balance;
  private double filledAt;
  private boolean closed;

  TokenBucket(double burstSeconds) {
    this.burstSeconds = burstSeconds;
  }

  double rate() {
    return rate;
  }

  void setRate(double now, double newRate) {
    fill(now);
    rate = newRate;
    closed = false;
  }

  /** Lets nothing go until a rate is set again. Debt is still paid off meanwhile. */
  void close() {
    closed = true;
  }

  /** When the next request may go: a time that is not after {@code now}, if it may go now. */
  double opensAt(double now) {
    fill(now);
    return closed || rate == 0
        ? Double.POSITIVE_INFINITY
        : balance >= -1e-9 ? filledAt : filledAt - balance / rate;
  }

  /** A negative amount is a refund. */
  void spend(double requestUnits) {
    balance -= requestUnits;
  }

  /** Lets nothing go, and earns nothing, until this time. */
  void pauseUntil(double time) {
    balance = Math.min(balance, 0);
    filledAt = Math.max(filledAt, time);
  }

  private void fill(double now) {
    if (now > filledAt) {
      balance =
          Double.isInfinite(rate)
              ? 0
              : Math.min(rate * burstSeconds, balance + rate * (now - filledAt));
      filledAt = now;
    }
  }
}
