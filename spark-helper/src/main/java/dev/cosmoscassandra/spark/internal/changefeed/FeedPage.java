package dev.cosmoscassandra.spark.internal.changefeed;

import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.ColumnDefinitions;
import com.datastax.oss.driver.api.core.cql.Row;
import dev.cosmoscassandra.retry.internal.call.Charge;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** One answer of the feed. */
final class FeedPage {
  final List<Row> rows = new ArrayList<>();
  final ColumnDefinitions columns;

  /** The place after these rows. */
  final RangeCursor next;

  /** Zero if the service reported none. */
  final double requestUnits;

  FeedPage(RangeCursor from, AsyncResultSet answer) {
    answer.currentPage().forEach(rows::add);
    columns = answer.getColumnDefinitions();
    ByteBuffer state = answer.getExecutionInfo().getPagingState();
    // An empty page may come without a state, and then the last one still holds.
    next = state == null ? from : from.at(state);
    double charge = Charge.reported(answer.getExecutionInfo());
    requestUnits = Double.isNaN(charge) ? 0 : charge;
  }

  boolean isEmpty() {
    return rows.isEmpty();
  }
}
