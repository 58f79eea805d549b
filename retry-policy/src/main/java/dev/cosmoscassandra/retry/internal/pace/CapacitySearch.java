package dev.cosmoscassandra.retry.internal.pace;

/**
 * Finds the RU/s that a table will serve this client, and follows it up and down.
 *
 * <p>There is no limit until the first refusal. Each episode of refusals then sets the capacity K
 * to what was served in the second before it, and restarts a clock t that runs only while requests
 * wait for this rate:
 *
 * <pre>
 *   rate(t) = K (1 - m + m t / 1.15 + 0.003 e^((t - 1.6) / 0.33))       m = 1.4%, up to 5%
 * </pre>
 *
 * So the rate stays just under K for a second and just over it for the next, which normally ends in
 * a few refusals. If none comes the budget has grown, and the last term finds it within seconds.
 *
 * <p>The service may meter by one-second windows, where budget left unused is lost, or by a bucket,
 * where it is kept. The formula suits windows. A bucket shows itself by refusing again within the
 * second, and makes a deep cut free. So then K is cut by 28% and climbs by min(K / 4, 63 K^(1/4)) a
 * second. That costs fewer refusals, and as the cut is proportional and the climb nearly constant,
 * competing clients drift to equal shares.
 */
final class CapacitySearch {
  private static final double MARGIN = 0.014;
  private static final double LARGEST_MARGIN = 0.05;
  private static final double CROSSING_SECONDS = 1.15;
  private static final double PROBE = 0.003;
  private static final double PROBE_SECONDS = 1.6;
  private static final double PROBE_GROWTH_SECONDS = 0.33;
  private static final double FASTEST_GROWTH_SECONDS = 0.55;

  /** The first estimate includes what an unpaced burst took from other clients. */
  private static final double FIRST_DISCOUNT = 0.12;

  private static final double RECOVERY_SECONDS = 2;
  private static final double BUCKET_SLOPE = 63;
  private static final double BUCKET_CUT = 0.28;

  /** The service sells no less, so a lower first estimate means that others have the rest. */
  static final double SMALLEST_BUDGET = 400;

  private static final double LARGEST_PARTITION = 10_000;

  private final ShareClaim claim = new ShareClaim();
  private int clients = 1;
  private boolean bucket;
  private boolean lastLasted;
  private double episodeAt = Double.NEGATIVE_INFINITY;
  private double capacity = Double.POSITIVE_INFINITY;
  private double rate = Double.POSITIVE_INFINITY;
  private double cost = 1;
  private double base;
  private double margin;
  private double discount;
  private double slope;
  private double clock;

  /** RU/s; infinite until the table has refused a request. */
  double rate() {
    return rate;
  }

  /** Tells how many JVMs of this application use the table, so that they share one floor. */
  void shareWith(int newClients) {
    clients = Math.max(1, newClients);
  }

  /**
   * Takes the end of an episode of refusals.
   *
   * @param served RU/s served before the episode
   * @param requestCost RU of a typical request
   * @param lasted whether refusals went on after a pause, which they do not under a bucket
   */
  void onEpisode(double now, double served, double requestCost, boolean lasted) {
    boolean first = Double.isInfinite(capacity);
    double sinceLast = now - episodeAt;
    // Within 20 ms it is the same episode, with its replies out of order.
    boolean again = sinceLast > 0.02 && sinceLast < 0.8 && !lastLasted;
    // Several partitions' windows, which run out one after another, also refuse again.
    bucket = !lasted && served <= LARGEST_PARTITION && (bucket || again);
    lastLasted = lasted;
    episodeAt = now;
    cost = requestCost;
    double smallest = SMALLEST_BUDGET / clients;
    // An outage serves nothing, and says nothing of the budget: fall to a quarter at most.
    capacity = Math.max(served, first ? smallest : Math.max(smallest, capacity) / 4);
    margin = Math.min(LARGEST_MARGIN, Math.max(MARGIN, 1.2 * cost / capacity));
    discount = first ? FIRST_DISCOUNT : 0;
    slope = bucket ? Math.min(capacity / 4, BUCKET_SLOPE * Math.pow(capacity, 0.25)) : 0;
    double cut = bucket ? BUCKET_CUT * capacity * clockSpeed(capacity) : 0;
    claim.onEpisode(now, capacity, cost);
    base = claim.isPressing() ? claim.rate() : capacity - cut;
    clock = 0;
    rate = base * (1 - margin - discount);
  }

  /** Takes the time that one request was held back by this rate, and by nothing else. */
  void onBacklog(double seconds) {
    // However rare requests are, the rate takes several of them to double.
    double elapsed = Math.min(seconds, 0.125);
    clock += clock < PROBE_SECONDS ? elapsed * clockSpeed(rate) : elapsed;
    double factor =
        1
            - discount * Math.max(0, 1 - clock / RECOVERY_SECONDS)
            - margin * (1 - clock / CROSSING_SECONDS)
            + PROBE * Math.exp(Math.min(50, (clock - PROBE_SECONDS) / PROBE_GROWTH_SECONDS));
    double fastest = rate * Math.exp(elapsed / FASTEST_GROWTH_SECONDS);
    rate = Math.min(base * factor + slope * clock, fastest);
  }

  /** Each probe costs a refusal, so a client under 100 requests a second probes less often. */
  private double clockSpeed(double requestUnitsPerSecond) {
    return Math.min(1, Math.sqrt(requestUnitsPerSecond / cost / 100));
  }
}
