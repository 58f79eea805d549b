package dev.cosmoscassandra.retry.internal.call;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tells the pace when a change feed is throttled. The service then answers with an empty page, as
 * it does at the tip. But the tip seldom falls right behind a large page that is full, so an empty
 * page there counts as a throttle, until it has outlasted the second in which a budget is renewed.
 */
final class FeedBacklogs {
  private static final int LARGE_PAGE_ROWS = 100;
  private static final double LONGEST_THROTTLE_SECONDS = 1.5;
  private static final int MOST_PLACES = 1000;

  /** The paging states behind full pages, and when each first gave an empty page. */
  private final Map<ByteBuffer, Double> emptySince = new LinkedHashMap<>();

  /**
   * Takes a page and returns whether it stands for a throttle.
   *
   * @param from the paging state that was sent
   * @param to the one that came back
   */
  synchronized boolean isThrottle(
      double now, @Nullable ByteBuffer from, @Nullable ByteBuffer to, int rows, int pageSize) {
    Double since = emptySince.remove(from);
    if (rows == 0 && since != null && now - since < LONGEST_THROTTLE_SECONDS) {
      emptySince.put(from, Math.min(now, since));
      return true;
    }
    if (to != null && rows >= pageSize && pageSize >= LARGE_PAGE_ROWS) {
      emptySince.put(to.duplicate(), Double.POSITIVE_INFINITY);
      if (emptySince.size() > MOST_PLACES) {
        emptySince.remove(emptySince.keySet().iterator().next());
      }
    }
    return false;
  }
}
