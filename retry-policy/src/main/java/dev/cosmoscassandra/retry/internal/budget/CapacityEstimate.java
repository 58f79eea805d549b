package dev.cosmoscassandra.retry.internal.budget;

/**
 * The RU/s that one physical partition will serve this application. Four rules set it, and it rises
 * only while requests wait for it.
 *
 * <ol>
 *   <li><b>Start.</b> Until the first throttle, each RU served raises the rate, which so grows
 *       exponentially. This is TCP's slow start.
 *   <li><b>Throttle.</b> A partition that throttles has served its whole budget within the last
 *       second, whether it meters by windows or by a bucket. So the capacity falls to what was
 *       served in that second, less a small margin.
 *   <li><b>Hold.</b> The capacity then grows by a tiny share, which doubles every second. It stays
 *       within a percent for some seconds, and yet finds a tripled budget within ten.
 *   <li><b>Claim.</b> After the start and after a large fall, it asks for a few percent more for
 *       one second. If most of that is served, then a rival that takes all it can has the larger
 *       share, or the fall was passing. It asks for more each second while that lasts, so rivals
 *       end near equal shares.
 * </ol>
 */
final class CapacityEstimate {
  /** The service sells a partition no less. */
  static final double LEAST_RATE = 100;

  /** The margin covers the jitter of a few requests, but is at most this share for each JVM. */
  private static final double LARGEST_MARGIN = 0.02;

  private static final double FIRST_GROWTH = 0.0015;
  private static final double DOUBLING_SECONDS = 0.85;
  private static final double FASTEST_GROWTH = 0.7;

  /** For a range that should have more room: see {@link #onProgress}. */
  private static final double EAGER_GROWTH = 0.1;

  /** Each probe costs a throttle, so below this many requests a second they are rarer. */
  private static final double BUSY_REQUESTS = 150;

  private static final double SLOWEST_PROBING = 0.4;

  /** A claim must stand out from the noise of counting requests. */
  private static final double FIRST_CLAIM = 0.04;

  private static final double FIRST_CLAIM_REQUESTS = 8;
  private static final double CLAIM_GROWTH = 2.5;

  /**
   * A throttled partition refuses all clients alike, so a claim pays one minus the claimant's
   * share.
   */
  private static final double GOOD_PAYOFF = 0.6;

  private static final double LARGE_REQUEST = 0.1;
  private static final double LARGE_FALL = 0.8;

  /**
   * How long the throttles of one overshoot go on: the service's second, and the replies' way back.
   */
  private static final double OVERSHOOT_SECONDS = 1.5;

  /** A busy partition is throttled again within this time. */
  private static final double RECENT_SECONDS = 12;

  private double credit;
  private double capacity = Double.NaN;
  private double growth;
  private double grownAt;
  private double throttledAt;
  private double requestCost = 1;
  private double spread = 1;
  private double atLastThrottle;
  private double sinceLastClaim;
  private double claim;
  private double claimAt;
  private boolean claimAgain = true;
  private double ceilingInClaim = Double.POSITIVE_INFINITY;

  private final double firstCredit;

  /** {@code firstCredit} is the RU that the partition is sure to have in a second. */
  CapacityEstimate(double firstCredit) {
    this.firstCredit = firstCredit;
    credit = firstCredit;
  }

  /** Whether it has met a throttle. */
  boolean isKnown() {
    return !Double.isNaN(capacity);
  }

  /** The capacity as a recent throttle left it, or 0 if there was none. */
  double atRecentThrottle(double now) {
    return now - throttledAt < RECENT_SECONDS ? atLastThrottle : 0;
  }

  /** Ends the start with another partition's capacity, since all have equal budgets. */
  void adopt(double now, CapacityEstimate other) {
    capacity = other.capacity;

    growth = FIRST_GROWTH;
    claimAt = now + 1 + OVERSHOOT_SECONDS;
  }

  /** RU/s to send. At the start it grows by e in {@code rampSeconds}. */
  double rate(double rampSeconds) {
    return isKnown() ? capacity + claim : credit / rampSeconds;
  }

  void onRequestCost(double requestUnits) {
    requestCost = requestUnits;
  }

  /**
   * Takes throttles.
   *
   * @param served the RU that were served in the second before
   * @param jvms how many send. Their jitter adds up as the square root of this
   */
  void onThrottled(double now, double served, int jvms) {
    double cost = requestCost;
    spread = Math.sqrt(jvms);
    double margin = Math.min((1 + spread) * cost, LARGEST_MARGIN * spread * served);
    double ceiling = Math.max(LEAST_RATE, served - margin);
    if (isKnown() && cost > LARGE_REQUEST * served) {
      // A second holds too few such requests to measure by, and the last may have left a debt.
      ceiling = Math.max(ceiling, Math.min(served + cost, (1 - LARGE_REQUEST) * capacity));
    }

    throttledAt = now;
    growth = FIRST_GROWTH;
    if (!isKnown()) {
      capacity = Math.max(firstCredit - margin, ceiling);
      claimAt = now + 1 + OVERSHOOT_SECONDS;
    } else if (claim > 0) {
      ceilingInClaim = Math.min(ceilingInClaim, ceiling);
    } else {
      capacity = Math.min(capacity, ceiling);
      sinceLastClaim = Math.max(sinceLastClaim, capacity);
      if (capacity < LARGE_FALL * sinceLastClaim) {
        claimAt = Math.min(claimAt, now + OVERSHOOT_SECONDS);
      }
    }
    atLastThrottle = capacity;
  }

  /**
   * Takes the passing of time.
   *
   * @param newlyServed the RU served since the last call
   * @param served the RU served in the last second
   * @param limiting whether requests are waiting for this rate
   * @param eager whether to grow fast, because this range may not be a partition of its own
   */
  void onProgress(double now, double newlyServed, double served, boolean limiting, boolean eager) {
    double elapsed = Math.min(0.5, now - grownAt);
    grownAt = now;
    if (!isKnown()) {
      credit += limiting ? newlyServed : 0;
    } else if (claim > 0) {
      if (now >= claimAt) {
        settleClaim(now, served);
      }
    } else if (limiting && now >= claimAt && capacity > spread * spread * requestCost) {
      // JVMs that each send less than a request a second could not measure a claim.

      claim =
          Math.max(FIRST_CLAIM * capacity, Math.min(capacity, FIRST_CLAIM_REQUESTS * requestCost));
      claimAt = now + 1;
    } else if (limiting && now - throttledAt > 0.5) {
      // A rise by less than one request would not show, so large requests need large steps.
      double least =
          requestCost > LARGE_REQUEST * capacity
              ? Math.min(FASTEST_GROWTH, requestCost / capacity / 4)
              : 0;
      growth = Math.max(growth, Math.max(least, eager ? EAGER_GROWTH : 0));
      capacity *= 1 + growth * elapsed;
      double speed =
          Math.max(SLOWEST_PROBING / spread, Math.min(1, capacity / requestCost / BUSY_REQUESTS));
      growth = Math.min(FASTEST_GROWTH, growth * Math.pow(2, speed * elapsed / DOUBLING_SECONDS));
    }
  }

  private void settleClaim(double now, double served) {
    double gain = Math.min(served - capacity, claim);
    if (gain > GOOD_PAYOFF * claim) {
      capacity += gain;
      claim = Math.min(capacity, CLAIM_GROWTH * claim);
      claimAt = now + 1;
    } else {
      capacity = Math.min(capacity, ceilingInClaim);
      claim = 0;
      // Two rivals' claims at once hide each other's payoff, so a lone JVM with little tries once
      // more.
      claimAt =
          claimAgain && spread == 1 && capacity < 3 * firstCredit
              ? now + OVERSHOOT_SECONDS
              : Double.POSITIVE_INFINITY;
      claimAgain = false;
      growth = FIRST_GROWTH;
    }
    ceilingInClaim = Double.POSITIVE_INFINITY;
    sinceLastClaim = capacity;
  }
}
