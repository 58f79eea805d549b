package dev.cosmoscassandra.retry.internal.pace;

/**
 * Holds a table's requests back from a refusal until the table serves again: one episode.
 *
 * <p>The refused request itself always waits for its RetryAfterMs. The others wait for it only if
 * it is short, since a hint speaks for one physical partition and may be a constant. Otherwise they
 * wait 30 ms, then longer each time up to 250 ms, and single scouts find out when to go on.
 *
 * <p>Pauses count from when the refused request was sent, so that the next one arrives as the pause
 * ends, at any latency.
 */
final class RefusalGate {
  private static final double FIRST_PAUSE = 0.03;
  private static final double LONGEST_PAUSE = 0.25;
  private static final double PAUSE_GROWTH = 2.5;

  /** A hint that bought less quiet than this is not trusted for the next pause. */
  private static final double QUIET_SECONDS = 0.5;

  private double pause = FIRST_PAUSE;
  private double pausedUntil = Double.NEGATIVE_INFINITY;
  private double nextScoutAt;
  private double spentUntil;
  private boolean refusing;
  private boolean scouting;
  private boolean lasted;
  private boolean hintTried;

  /** When the next request may go. */
  double opensAt() {
    return scouting ? nextScoutAt : pausedUntil;
  }

  double pausedUntil() {
    return pausedUntil;
  }

  /** The best guess at when the exhausted second of the last episode ended. */
  double spentUntil() {
    return spentUntil;
  }

  boolean isRefusing() {
    return refusing;
  }

  /** Whether the last episode outlived its first pause, or its hint said that it would. */
  boolean lasted() {
    return lasted;
  }

  void onSent(double now) {
    nextScoutAt = now + pause;
  }

  /**
   * Takes a refusal.
   *
   * @param hint RetryAfterMs in seconds; infinite if there was none
   * @param unpaced whether there is no rate yet at which to go on
   */
  void onRefused(double sentAt, double hint, boolean unpaced) {
    if (sentAt < pausedUntil) {
      return; // sent before we knew
    }
    double quiet = refusing ? 0 : sentAt - pausedUntil;
    pause = quiet < 2 * pause ? Math.min(LONGEST_PAUSE, pause * PAUSE_GROWTH) : FIRST_PAUSE;
    boolean hintFailed = hintTried && quiet < QUIET_SECONDS;
    boolean byHint = hint <= pause && !hintFailed;
    hintTried = byHint || hintFailed;
    pausedUntil = sentAt + (byHint ? hint : pause);
    nextScoutAt = pausedUntil;
    spentUntil = byHint || !refusing ? pausedUntil : sentAt;
    lasted = refusing || (hint > pause && !Double.isInfinite(hint));
    scouting = unpaced || lasted;
    refusing = true;
  }

  /** Takes a success, and returns whether it ends an episode. */
  boolean onServed(double sentAt) {
    if (!refusing || sentAt < pausedUntil) {
      return false;
    }
    refusing = false;
    scouting = false;
    return true;
  }
}
