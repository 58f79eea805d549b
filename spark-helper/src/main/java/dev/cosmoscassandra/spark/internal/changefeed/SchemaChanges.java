package dev.cosmoscassandra.spark.internal.changefeed;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Compares the columns of a batch's pages with the stream's, which are fixed for a run, before the
 * batch is read.
 *
 * <p>Where they differ, either side may be the outdated one: a replayed page can be older than the
 * run. So the table is asked for the columns that it has now. Values of a column that it no longer
 * has, in that type, are gone from the table too, and are left out.
 */
final class SchemaChanges {
  private final FeedQueries queries;
  private final ColumnTypes stream;
  private final FeedListener listener;
  private final Set<String> reported = new HashSet<>();

  SchemaChanges(FeedQueries queries, ColumnTypes stream, FeedListener listener) {
    this.queries = queries;
    this.stream = stream;
    this.listener = listener;
  }

  /** Reports new columns to the listener, and fails for a column that has a new type. */
  void check(ColumnTypes page) {
    List<String> unfit = page.names();
    unfit.removeIf(name -> reported.contains(name) || stream.decodingType(page, name) != null);
    if (unfit.isEmpty()) {
      return;
    }
    ColumnTypes table = queries.currentColumns();
    unfit.retainAll(table.names());
    List<String> added = new ArrayList<>();
    for (String name : unfit) {
      if (stream.type(name) == null) {
        added.add(name);
      } else if (stream.decodingType(table, name) == null) {
        throw new IllegalStateException(
            "Cannot read the change feed of "
                + queries.table()
                + ": its column "
                + name
                + " has changed from "
                + cql(stream, name)
                + " to "
                + cql(table, name)
                + ". Start the stream again, from a new load(), to take on the new type; nothing is lost");
      }
    }
    if (!added.isEmpty()) {
      listener.onNewColumns(added);
      reported.addAll(added);
    }
  }

  private static String cql(ColumnTypes columns, String name) {
    return requireNonNull(columns.type(name)).asCql(false, true);
  }
}
