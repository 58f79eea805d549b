package dev.cosmoscassandra.spark.internal.changefeed;

import com.datastax.oss.driver.api.core.CqlSession;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One task's work: it stages a range's pages until it has its quota of rows, meets an empty page,
 * or has had only a trickle for a while. It goes to an executor, and returns as its own result.
 */
final class RangeFetch implements Serializable {
  private static final long serialVersionUID = 1;

  // Steady writes may never leave an empty page, and their rows must not wait for the whole quota.
  // Stopping is no claim that the range has been read to its tip.
  private static final int TRICKLE_PAGE_ROWS = 100;
  private static final Duration LONGEST_TRICKLE = Duration.ofSeconds(1);

  final int index;
  final @Nullable TipCheck check;

  /** Each different {@link ColumnTypes} of the staged pages, as JSON. */
  final LinkedHashSet<String> columns = new LinkedHashSet<>();

  RangeCursor cursor;
  long rows;
  double requestUnits;
  @Nullable String file;

  private final String startTime;
  private final Stage stage;
  private final long quota;

  /** Whether the last page that had rows was a small one. */
  private boolean trickling;

  RangeFetch(
      int index,
      RangeCursor cursor,
      String startTime,
      Stage stage,
      long quota,
      @Nullable TipCheck check) {
    this.index = index;
    this.cursor = cursor;
    this.startTime = startTime;
    this.stage = stage;
    this.quota = quota;
    this.check = check;
  }

  boolean metQuota() {
    return rows >= quota;
  }

  RangeFetch run(FeedQueries queries, SourceFiles files) throws IOException {
    try (CqlSession session = queries.openSession()) {
      if (check != null) {
        check.beforeReading(queries, session);
      }
      FeedPage first = next(queries, session);
      if (!first.isEmpty()) {
        String name = UUID.randomUUID().toString();
        files.writeRows(
            stage, name, out -> stage(first, queries, session, new RowFile.Writer(out)));
        file = name;
      }
      if (check != null) {
        if (first.isEmpty()) {
          check.afterEmptyPage(queries, session, first);
        } else {
          check.afterRows(queries, cursor, trickling && !metQuota());
        }
        requestUnits += check.requestUnits;
      }
    }
    return this;
  }

  private void stage(FeedPage first, FeedQueries queries, CqlSession session, RowFile.Writer writer)
      throws IOException {
    long trickleStart = System.nanoTime();
    for (FeedPage page = first; !page.isEmpty(); page = next(queries, session)) {
      String types = ColumnTypes.of(page.columns).json();
      columns.add(types);
      writer.write(types, page.rows);
      trickling = page.rows.size() < Math.min(TRICKLE_PAGE_ROWS, queries.pageSize());
      trickleStart = trickling ? trickleStart : System.nanoTime();
      if (metQuota() || System.nanoTime() - trickleStart > LONGEST_TRICKLE.toNanos()) {
        break;
      }
    }
    writer.finish();
  }

  private FeedPage next(FeedQueries queries, CqlSession session) throws IOException {
    FeedPage page =
        queries.page(session, startTime, cursor, (int) Math.min(queries.pageSize(), quota - rows));
    rows += page.rows.size();
    requestUnits += page.requestUnits;
    cursor = page.next;
    if (check != null) {
      check.afterPage(queries, page);
    }
    return page;
  }
}
