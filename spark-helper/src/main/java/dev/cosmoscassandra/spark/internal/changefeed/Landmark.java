package dev.cosmoscassandra.spark.internal.changefeed;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.Row;
import java.io.InterruptedIOException;
import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.HashSet;

/**
 * Shows that a reader has passed a moment in a range that is written so steadily that it never
 * gives an empty page.
 *
 * <p>A second cursor, which starts after that moment, finds the keys of some rows that were written
 * later. The feed holds only the latest version of a row, in the order of writing. So if the reader
 * meets one of those keys <i>afterwards</i>, it has read everything up to the moment.
 *
 * <p>It travels to an executor with each {@link RangeFetch}, and comes back changed.
 */
final class Landmark implements Serializable {
  /** How far the service may begin before the start time that it is given. */
  static final Duration START_ACCURACY = Duration.ofSeconds(5);

  private static final long serialVersionUID = 1;
  private static final int KEYS = 100;

  /** The second cursor must overtake the reader, but a busy range would keep it for ever. */
  private static final Duration LONGEST_SEARCH = Duration.ofMillis(500);

  private final long momentMillis;
  private RangeCursor cursor;
  private boolean passed;

  /** The nearest keys, for a reader that is slower than the writers. */
  private final HashSet<String> firstKeys = new HashSet<>();

  /** The farthest keys, for a reader that was already past the first, or if those get deleted. */
  private final ArrayDeque<String> lastKeys = new ArrayDeque<>();

  Landmark(RangeCursor range, Instant moment) {
    this.cursor = range.beforeFirstPage();
    this.momentMillis = moment.toEpochMilli();
  }

  Instant moment() {
    return Instant.ofEpochMilli(momentMillis);
  }

  /** The start of the second cursor. There is nothing to find before then. */
  Instant searchFrom() {
    return moment().plus(START_ACCURACY);
  }

  boolean isPassed() {
    return passed;
  }

  /** Moves the second cursor on, and returns the request units that this took. */
  double search(FeedQueries queries, CqlSession session) throws InterruptedIOException {
    String startTime = FeedOptions.serviceTime(searchFrom());
    long deadline = System.nanoTime() + LONGEST_SEARCH.toNanos();
    double requestUnits = 0;
    for (boolean more = !passed; more; ) {
      FeedPage page = queries.page(session, startTime, cursor, queries.pageSize());
      for (Row row : page.rows) {
        remember(queries.primaryKey(row));
      }
      cursor = page.next;
      requestUnits += page.requestUnits;
      more = !page.isEmpty() && System.nanoTime() - deadline < 0;
    }
    return requestUnits;
  }

  /** Takes a page that the reader has read. */
  void compare(FeedQueries queries, FeedPage page) {
    if (!passed && !firstKeys.isEmpty()) {
      HashSet<String> keys = new HashSet<>(lastKeys);
      keys.addAll(firstKeys);
      passed = page.rows.stream().map(queries::primaryKey).anyMatch(keys::contains);
    }
  }

  private void remember(String key) {
    if (firstKeys.size() < KEYS) {
      firstKeys.add(key);
    }
    lastKeys.addLast(key);
    if (lastKeys.size() > KEYS) {
      lastKeys.removeFirst();
    }
  }
}
