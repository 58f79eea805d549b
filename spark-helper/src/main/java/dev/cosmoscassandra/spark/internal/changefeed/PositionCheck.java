package dev.cosmoscassandra.spark.internal.changefeed;

import com.datastax.oss.driver.api.core.CqlSession;
import java.io.InterruptedIOException;
import java.time.Duration;

/**
 * Has the service check an offset, which it knows only on the very table that gave it. A throttled
 * read is an empty page, perhaps before the position has been looked at, so an empty page passes
 * only if control reads show that requests are being served.
 */
final class PositionCheck {
  private static final int SERVED_ROUNDS = 3;
  private static final int MOST_ROUNDS = 240;
  private static final Duration PAUSE = Duration.ofMillis(250);

  private PositionCheck() {}

  /**
   * Returns if the service accepts the offset.
   *
   * @throws PositionRefusedException if it does not
   */
  static void run(FeedQueries queries, FeedOffset offset) throws InterruptedIOException {
    try (CqlSession session = queries.openSession()) {
      int servedRounds = 0;
      for (int round = 0; round < MOST_ROUNDS; round++) {
        boolean served = false;
        for (int i = 0; i < offset.cursors().size() && !served; i++) {
          RangeCursor cursor = offset.cursors().get(i);
          if (!queries.page(session, offset.startTime(), cursor, 1).isEmpty()) {
            return;
          }
          served = !queries.controlPage(session, cursor).isEmpty();
        }
        servedRounds = served || queries.isTableEmpty(session) ? servedRounds + 1 : 0;
        if (servedRounds == SERVED_ROUNDS) {
          return;
        }
        Thread.sleep(servedRounds == 0 ? PAUSE.toMillis() : 0);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("The check was cancelled");
    }
    throw new IllegalStateException(
        "Cannot check the position in the change feed of "
            + queries.table()
            + ": the feed gives only empty pages, as it does while the table is throttled. Try again later");
  }
}
