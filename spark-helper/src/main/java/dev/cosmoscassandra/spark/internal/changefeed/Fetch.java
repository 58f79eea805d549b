package dev.cosmoscassandra.spark.internal.changefeed;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.ExecutionInfo;
import dev.cosmoscassandra.retry.internal.call.Charge;
import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * One task's work: it stages a range's pages, up to a quota of rows or to what looks like the tip.
 * It goes to an executor, and returns as its own result.
 */
final class Fetch implements Serializable {
  /** What the last page suggests. No page proves that the reader has caught up. */
  enum Sign {
    /** Full pages, and then the quota or an empty page that may be a throttle. */
    BEHIND,
    /** A short page, or an empty one that was paid for. */
    AT_TIP,
    /** An empty page that cost nothing, as a throttled one may. */
    UNSURE
  }

  private static final long serialVersionUID = 1;

  // The service cuts a page at 4 MB or 5 s, so a short page near either is no sign of the tip.
  private static final int SMALL_PAGE_BYTES = 1 << 20;
  private static final long QUICK_PAGE_MILLIS = 2000;

  final int index;
  Cursor cursor;
  Sign sign = Sign.UNSURE;
  long rows;
  double requestUnits;
  @Nullable String file;

  private final String startTime;
  private final long stage;
  private final long quota;
  private boolean more;

  Fetch(int index, Cursor cursor, String startTime, long stage, long quota) {
    this.index = index;
    this.cursor = cursor;
    this.startTime = startTime;
    this.stage = stage;
    this.quota = quota;
  }

  boolean metQuota() {
    return more;
  }

  Fetch run(Feed feed, String folder, Configuration hadoop) throws IOException {
    try (CqlSession session = feed.openSession()) {
      AsyncResultSet first = next(feed, session);
      if (first.remaining() > 0) {
        String name = UUID.randomUUID().toString();
        new Stages(folder, hadoop)
            .writeRows(stage, name, out -> stage(first, feed, session, new RowFile.Writer(out)));
        file = name;
      }
    }
    return this;
  }

  private void stage(AsyncResultSet first, Feed feed, CqlSession session, RowFile.Writer writer)
      throws IOException {
    writer.write(first);
    while (more && rows < quota) {
      AsyncResultSet page = next(feed, session);
      if (page.remaining() > 0) {
        writer.write(page);
      }
    }
    writer.finish();
  }

  private AsyncResultSet next(Feed feed, CqlSession session) throws IOException {
    int asked = (int) Math.min(feed.pageSize(), quota - rows);
    long start = System.nanoTime();
    AsyncResultSet page = feed.page(session, startTime, cursor, asked);
    boolean quick = (System.nanoTime() - start) / 1_000_000 < QUICK_PAGE_MILLIS;
    ExecutionInfo info = page.getExecutionInfo();
    double charge = Charge.reported(info);
    int count = page.remaining();
    more =
        count >= asked
            || (count > 0 && (!quick || info.getResponseSizeInBytes() >= SMALL_PAGE_BYTES));
    if (more || (count == 0 && rows > 0)) {
      sign = Sign.BEHIND;
    } else {
      sign = count > 0 || charge > 0 ? Sign.AT_TIP : Sign.UNSURE;
    }
    rows += count;
    requestUnits += Double.isNaN(charge) ? 0 : charge;
    ByteBuffer state = info.getPagingState();
    // An empty page may come without a state, and then the last one still holds.
    cursor = state == null ? cursor : cursor.at(state);
    return page;
  }
}
