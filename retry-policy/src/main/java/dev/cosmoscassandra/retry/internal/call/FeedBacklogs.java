package dev.cosmoscassandra.retry.internal.call;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tells the pace when a change feed is throttled. The service then answers with an empty page, as
 * it does at the tip. But the tip seldom falls right behind a large page that is full, so an empty
 * page there counts as a throttle, until it has outlasted the second in which a budget is renewed.
 *
 * <p>The service may cut pages short of the size that was asked for. A large page that is followed
 * at once by another was cut, and from then on a page of about that size counts as full too. A feed
 * that is idle or trickles never has two such pages in a row.
 *
 * <p>This only steers the pace. Whether a stream has caught up is decided elsewhere.
 */
final class FeedBacklogs {
  private static final int LARGE_PAGE_ROWS = 100;

  /** Pages that are cut by their bytes differ a little in their rows. */
  private static final double NEARLY = 0.9;

  private static final double LONGEST_THROTTLE_SECONDS = 1.5;
  private static final int MOST_READERS = 1000;

  /** By the paging state that each will send next. Only those that have had a large page. */
  private final Map<ByteBuffer, ReaderHistory> readers = new LinkedHashMap<>();

  /**
   * Takes a page and returns whether it stands for a throttle.
   *
   * @param from the paging state that was sent
   * @param to the one that came back
   */
  synchronized boolean isThrottle(
      double now, @Nullable ByteBuffer from, @Nullable ByteBuffer to, int rows, int pageSize) {
    ReaderHistory reader = readers.remove(from);
    if (reader == null) {
      if (rows < LARGE_PAGE_ROWS) {
        return false;
      }
      reader = new ReaderHistory();
    }
    boolean throttle = reader.add(now, rows, pageSize);
    // A throttled request is sent again as it was.
    ByteBuffer next = throttle || to == null ? from : to;
    if (next != null) {
      readers.put(next.duplicate(), reader);
      if (readers.size() > MOST_READERS) {
        readers.remove(readers.keySet().iterator().next());
      }
    }
    return throttle;
  }

  private static final class ReaderHistory {
    private int lastRows;
    private boolean lastWasFull;
    private double emptySince = Double.POSITIVE_INFINITY;

    /** The largest page that the service is known to have cut, or zero. */
    private int cutRows;

    boolean add(double now, int rows, int pageSize) {
      if (rows == 0 && lastWasFull) {
        emptySince = Math.min(now, emptySince);
        if (now - emptySince < LONGEST_THROTTLE_SECONDS) {
          return true;
        }
      }
      boolean large = rows >= LARGE_PAGE_ROWS;
      if (large && lastRows >= LARGE_PAGE_ROWS) {
        cutRows = Math.max(cutRows, lastRows);
      }
      lastWasFull = large && (rows >= pageSize || (cutRows > 0 && rows >= NEARLY * cutRows));
      lastRows = rows;
      emptySince = Double.POSITIVE_INFINITY;
      return false;
    }
  }
}
