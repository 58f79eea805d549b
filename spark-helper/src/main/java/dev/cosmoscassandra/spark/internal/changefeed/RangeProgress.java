package dev.cosmoscassandra.spark.internal.changefeed;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How far one run has read one range. It stays on the driver, and makes the range's fetches. */
final class RangeProgress {
  private final int index;
  private final boolean onlyRange;
  private final TipEvidence evidence = new TipEvidence();
  private RangeCursor cursor;
  private Landmark landmark;
  private boolean hasHadRows;

  RangeProgress(int index, boolean onlyRange, RangeCursor cursor, Instant now) {
    this.index = index;
    this.onlyRange = onlyRange;
    this.cursor = cursor;
    this.landmark = new Landmark(cursor, now);
  }

  RangeCursor cursor() {
    return cursor;
  }

  @Nullable Instant caughtUpTo() {
    return evidence.caughtUpTo();
  }

  /** Evidence costs requests, so after a verdict none is sought until the new landmark is due. */
  RangeFetch fetch(String startTime, Stage stage, long quota, Instant now) {
    boolean due = !now.isBefore(landmark.searchFrom());
    TipCheck check =
        due || caughtUpTo() == null
            ? new TipCheck(due ? landmark : null, onlyRange, hasHadRows)
            : null;
    return new RangeFetch(index, cursor, startTime, stage, quota, check);
  }

  /** Takes the result of a fetch that began at this time. */
  void add(RangeFetch fetch, Instant time) {
    cursor = fetch.cursor;
    if (fetch.rows > 0) {
      hasHadRows = true;
      evidence.addRows();
    }
    TipCheck check = fetch.check;
    if (check == null) {
      return;
    }
    hasHadRows |= check.hasHadRows;
    landmark = check.landmark == null ? landmark : check.landmark;
    if (check.passedLandmark) {
      evidence.prove(landmark.moment());
    }
    if (check.passedLandmark
        || (check.emptyPage != null && evidence.addEmpty(check.emptyPage, time))) {
      landmark = new Landmark(cursor, time);
    }
  }
}
