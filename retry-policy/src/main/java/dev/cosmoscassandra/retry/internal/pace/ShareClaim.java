package dev.cosmoscassandra.retry.internal.pace;

/**
 * Wins a fair share of a table from another client that also takes all it can.
 *
 * <p>Probing alone keeps whatever split the first second happened to give. A claim asks for 7% more
 * for one second and looks at the payoff, the part of the request that was served. An overloaded
 * table refuses all clients alike, so the payoff is 1 - s, where s is this client's share: nothing
 * when it is alone. While the payoff shows a share well under half, the claim goes on and asks for
 * what would make it half.
 *
 * <p>Claims are made at the start, after a collapse of the share, and then once a minute. Smaller
 * clients go first, because two claims at once would hide each other's payoff.
 */
final class ShareClaim {
  private static final double ROUND_SECONDS = 0.8;
  private static final double REPEAT_SECONDS = 60;
  private static final int MOST_ROUNDS = 8;

  private int roundsLeft;
  private double roundAt = Double.NEGATIVE_INFINITY;
  private double held;
  private double asked;

  boolean isPressing() {
    return asked > 0;
  }

  /** The RU/s to send while pressing. */
  double rate() {
    return held + asked;
  }

  void onEpisode(double now, double capacity, double requestCost) {
    if (roundsLeft == 0) {
      if (now - roundAt > REPEAT_SECONDS || capacity < 0.3 * held) {
        roundsLeft = MOST_ROUNDS;
        roundAt =
            now + Math.max(0, Math.log(capacity / CapacitySearch.SMALLEST_BUDGET) / Math.log(2));
      }
      held = Math.max(held, capacity);
    } else if (now - roundAt >= ROUND_SECONDS) {
      asked = --roundsLeft == 0 ? 0 : Math.min(2 * capacity, nextRequest(capacity, requestCost));
      roundsLeft = asked > 0 ? roundsLeft : 0;
      held = capacity;
      roundAt = now;
    }
  }

  private double nextRequest(double capacity, double requestCost) {
    // Enough requests to stand out from the noise of counting them.
    double trial = Math.max(0.07 * capacity, Math.min(15 * requestCost, capacity / 2));
    if (asked == 0) {
      return trial;
    }
    double payoff = (capacity - held) / asked;
    if (payoff < 0.5) {
      return 0;
    }
    if (payoff < 0.6 || payoff > 3) { // too close to call, or the budget itself has grown
      return trial;
    }
    return capacity * (0.52 / Math.max(0.01, 1 - payoff) - 1);
  }
}
