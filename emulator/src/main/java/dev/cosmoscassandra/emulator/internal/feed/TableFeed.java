package dev.cosmoscassandra.emulator.internal.feed;

import dev.cosmoscassandra.emulator.internal.meter.KeyRange;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import org.apache.cassandra.cql3.ColumnIdentifier;
import org.apache.cassandra.cql3.ColumnSpecification;
import org.apache.cassandra.cql3.ResultSet;
import org.apache.cassandra.cql3.statements.SelectStatement;
import org.apache.cassandra.db.ColumnFamilyStore;
import org.apache.cassandra.db.Keyspace;
import org.apache.cassandra.db.marshal.UTF8Type;
import org.apache.cassandra.exceptions.InvalidRequestException;
import org.apache.cassandra.schema.SchemaConstants;

/** The feed of the table that a SELECT names, with that SELECT's columns. */
final class TableFeed {
  private final SelectStatement select;
  private final ColumnFamilyStore store;
  private final ChangeLog log;

  TableFeed(SelectStatement select) {
    this.select = select;
    if (select.table.isVirtual() || SchemaConstants.isSystemKeyspace(select.keyspace())) {
      throw invalid("system tables have none");
    } else if (select.getSelection().isAggregate() || select.parameters.isDistinct) {
      throw invalid("it takes no aggregate and no DISTINCT");
    }
    store = Keyspace.openAndGetStore(select.table);
    log = ChangeLog.of(store);
  }

  ResultSet ranges(List<KeyRange> partitions) {
    ColumnSpecification column =
        new ColumnSpecification(
            "system_cosmos", "feedranges", new ColumnIdentifier("range", true), UTF8Type.instance);
    ResultSet ranges = new ResultSet(new ResultSet.ResultMetadata(List.of(column)));
    for (KeyRange keys : partitions) {
      String json = new FeedRange(log.id(), keys).json();
      ranges.addRow(List.of(UTF8Type.instance.decompose(json)));
    }
    return ranges;
  }

  /** A page that is empty only at the tip, or if no rows were asked for. */
  ResultSet page(FeedRequest request) {
    FeedRange range = request.range();
    if (range == null) {
      range = new FeedRange(log.id(), KeyRange.ALL);
    } else if (!range.log().equals(log.id())) {
      throw invalid("the feed range is from another table, or from one that was dropped");
    }
    ResultSet page = new ResultSet(select.getResultMetadata().copy());
    long position = start(request, range);
    long end = log.end();
    KeyRange keys = range.keys();
    LongPredicate tokens = token -> keys.contains(request.placement().position(token));
    int rows = rowsToReturn(request, tokens, position, end);
    while (position < end && page.size() < rows) {
      List<Change> changes = new ArrayList<>();
      position = log.scan(tokens, position, end, rows - page.size(), changes);
      addRows(changes, page);
      // Once the page has rows its end stays, so that none of them can come round again.
      if (page.isEmpty()) {
        end = log.end();
      }
    }
    page.metadata.setHasMorePages(new FeedToken(range, position).toPagingState());
    return page;
  }

  private int rowsToReturn(FeedRequest request, LongPredicate tokens, long position, long end) {
    if (request.rows() == 0 || request.percentage() == 100) {
      return request.rows();
    }
    List<Change> waiting = new ArrayList<>();
    log.scan(tokens, position, end, request.rows(), waiting);
    return (int) Math.max(1, (long) waiting.size() * request.percentage() / 100);
  }

  private long start(FeedRequest request, FeedRange range) {
    ByteBuffer pagingState = request.token();
    if (pagingState == null) {
      return request.startMillis() == FeedRequest.NOW
          ? log.end()
          : ChangeLog.positionAt(request.startMillis());
    }
    FeedToken token = FeedToken.parse(pagingState);
    if (token == null) {
      throw invalid("the paging state is not from a change feed");
    } else if (!token.range().log().equals(log.id())) {
      throw invalid("the paging state is from another table, or from one that was dropped");
    } else if (!token.range().equals(range)) {
      throw invalid("the paging state is from another feed range");
    }
    return token.position();
  }

  private void addRows(List<Change> changes, ResultSet page) {
    if (changes.isEmpty()) {
      return;
    }
    Map<Change, List<ByteBuffer>> rows = ChangedRows.read(select, store, changes);
    // A row that was written meanwhile may have been read in its new version. That version belongs
    // at the row's new position, and only there.
    log.awaitWrites();
    for (Change change : changes) {
      List<ByteBuffer> row = rows.get(change);
      if (row != null && !change.superseded) {
        page.addRow(row);
      }
    }
  }

  private InvalidRequestException invalid(String reason) {
    return new InvalidRequestException(
        "Cannot read the change feed of "
            + select.keyspace()
            + "."
            + select.table()
            + ": "
            + reason
            + ".");
  }
}
