package dev.cosmoscassandra.spark.internal.changefeed;

import dev.cosmoscassandra.spark.internal.changefeed.Fetch.Sign;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Judges whether a range has been read to its tip. A throttled read is an empty page too, so it
 * takes several signs, spread over more than the second in which a budget is renewed.
 */
final class TipEvidence {
  private static final int SIGHTINGS = 3;
  private static final Duration SPREAD = Duration.ofSeconds(2);

  /** Where empty pages are never charged, time alone must decide. */
  private static final Duration UNCHARGED_SPREAD = Duration.ofSeconds(20);

  private int sightings;
  private @Nullable Instant firstSightingAt;
  private @Nullable Instant quietSince;
  private @Nullable Instant caughtUpTo;

  /** Takes the sign of a fetch that began at {@code time}. */
  void add(Sign sign, Instant time) {
    if (sign == Sign.BEHIND) {
      sightings = 0;
      firstSightingAt = null;
      quietSince = null;
      return;
    }
    if (sign == Sign.AT_TIP) {
      sightings++;
      firstSightingAt = firstSightingAt == null ? time : firstSightingAt;
    }
    quietSince = quietSince == null ? time : quietSince;
    boolean seen =
        sign == Sign.AT_TIP && sightings >= SIGHTINGS && lasted(firstSightingAt, SPREAD, time);
    if (seen || lasted(quietSince, UNCHARGED_SPREAD, time)) {
      caughtUpTo = time;
    }
  }

  /** The latest time up to which every change seems to have been read, if there is one. */
  @Nullable Instant caughtUpTo() {
    return caughtUpTo;
  }

  private static boolean lasted(@Nullable Instant since, Duration spread, Instant now) {
    return since != null && !now.isBefore(since.plus(spread));
  }
}
