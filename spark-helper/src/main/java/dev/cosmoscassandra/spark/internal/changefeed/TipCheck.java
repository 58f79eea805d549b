package dev.cosmoscassandra.spark.internal.changefeed;

import com.datastax.oss.driver.api.core.CqlSession;
import dev.cosmoscassandra.spark.internal.changefeed.TipEvidence.EmptyPage;
import java.io.InterruptedIOException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The extra requests with which a fetch gathers {@link TipEvidence}, and what they found. */
final class TipCheck implements Serializable {
  private static final long serialVersionUID = 1;

  /** Null until it is due. */
  final @Nullable Landmark landmark;

  boolean hasHadRows;
  boolean passedLandmark;
  double requestUnits;

  /** Set if the fetch had no rows. */
  @Nullable EmptyPage emptyPage;

  private final boolean onlyRange;

  TipCheck(@Nullable Landmark landmark, boolean onlyRange, boolean hasHadRows) {
    this.landmark = landmark;
    this.onlyRange = onlyRange;
    this.hasHadRows = hasHadRows;
  }

  void beforeReading(FeedQueries queries, CqlSession session) throws InterruptedIOException {
    if (landmark != null) {
      requestUnits += landmark.search(queries, session);
    }
  }

  void afterPage(FeedQueries queries, FeedPage page) {
    if (landmark != null) {
      landmark.compare(queries, page);
    }
  }

  /**
   * A range that spans several physical partitions has no one order of writing: the landmark may be
   * in one while another has a backlog. There it counts only when the rows have thinned out too.
   */
  void afterRows(FeedQueries queries, RangeCursor cursor, boolean thinnedOut) {
    passedLandmark =
        landmark != null && landmark.isPassed() && (thinnedOut || queries.isOnePartition(cursor));
  }

  /**
   * Tells the tip from a throttle by a control read. If that is empty too and the range has shown
   * no row yet, a plain read tells whether the table has any, since a plain read waits out a
   * throttle.
   */
  void afterEmptyPage(FeedQueries queries, CqlSession session, FeedPage page)
      throws InterruptedIOException {
    FeedPage control = queries.controlPage(session, page.next);
    requestUnits += control.requestUnits;
    if (!control.isEmpty()) {
      hasHadRows = true;
      emptyPage = EmptyPage.AT_TIP;
    } else if (!hasHadRows && queries.isTableEmpty(session)) {
      emptyPage = EmptyPage.AT_TIP;
    } else if (hasHadRows || onlyRange) {
      hasHadRows = true;
      emptyPage = EmptyPage.THROTTLED;
    } else {
      emptyPage = page.requestUnits > 0 ? EmptyPage.CHARGED : EmptyPage.FREE;
    }
  }
}
