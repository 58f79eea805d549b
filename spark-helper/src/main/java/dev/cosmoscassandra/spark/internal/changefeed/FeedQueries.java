package dev.cosmoscassandra.spark.internal.changefeed;

import com.datastax.oss.driver.api.core.CqlIdentifier;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.ResultSet;
import com.datastax.oss.driver.api.core.cql.Row;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.metadata.schema.TableMetadata;
import com.datastax.oss.driver.api.core.servererrors.CoordinatorException;
import com.datastax.oss.driver.api.core.servererrors.QueryValidationException;
import com.datastax.oss.driver.api.core.servererrors.UnauthorizedException;
import com.datastax.oss.driver.api.core.type.codec.TypeCodecs;
import com.datastax.oss.protocol.internal.util.Bytes;
import com.datastax.spark.connector.cql.CassandraConnector;
import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.retry.internal.call.PartitionCount;
import java.io.InterruptedIOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The CQL of one table's change feed. */
final class FeedQueries implements Serializable {
  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(FeedQueries.class);

  private final CassandraConnector connector;
  private final TableName table;
  private final String[] keyColumns;
  private final int pageSize;

  FeedQueries(CassandraConnector connector, TableMetadata definition, int pageSize) {
    this.connector = connector;
    this.table =
        new TableName(definition.getKeyspace().asInternal(), definition.getName().asInternal());
    this.keyColumns =
        definition.getPrimaryKey().stream()
            .map(column -> column.getName().asInternal())
            .toArray(String[]::new);
    this.pageSize = pageSize;
  }

  TableName table() {
    return table;
  }

  CqlSession openSession() {
    return connector.openSession();
  }

  int pageSize() {
    return pageSize;
  }

  /** A cursor before the first page of each range. Ranges stay valid when partitions split. */
  List<RangeCursor> cursors() {
    List<String> ranges = ranges();
    if (ranges.isEmpty()) {
      LOG.info("The account lists no feed ranges for {}, so one task reads its feed", table);
      return Collections.singletonList(new RangeCursor(null, null));
    }
    return ranges.stream().map(range -> new RangeCursor(range, null)).collect(Collectors.toList());
  }

  /** The account lists a range for each physical partition, so a split one is no longer listed. */
  boolean isOnePartition(RangeCursor cursor) {
    return cursor.range != null && ranges().contains(cursor.range);
  }

  private List<String> ranges() {
    try (CqlSession session = openSession()) {
      return session
          .execute(PartitionCount.RANGES_QUERY, table.keyspace(), table.table())
          .map(row -> row.getString(0))
          .all();
    } catch (QueryValidationException e) {
      LOG.debug("Cannot list feed ranges", e);
      return Collections.emptyList();
    }
  }

  /** The columns that a page would have now. Unlike the driver's schema, this cannot lag. */
  ColumnTypes currentColumns() {
    try (CqlSession session = openSession()) {
      return ColumnTypes.of(anyRow(session).getColumnDefinitions());
    }
  }

  boolean isTableEmpty(CqlSession session) {
    return anyRow(session).one() == null;
  }

  private ResultSet anyRow(CqlSession session) {
    return session.execute("SELECT * FROM " + table + " LIMIT 1");
  }

  /** A text that is the same for every version of a row, and for no other row. */
  String primaryKey(Row row) {
    return Arrays.stream(keyColumns)
        .map(name -> Bytes.toHexString(row.getBytesUnsafe(CqlIdentifier.fromInternal(name))))
        .collect(Collectors.joining(","));
  }

  /** The range's oldest row. The page is empty only if it is throttled or the range has no rows. */
  FeedPage controlPage(CqlSession session, RangeCursor range) throws InterruptedIOException {
    return page(session, FeedOptions.BEGINNING, range.beforeFirstPage(), 1);
  }

  /** The one page after the cursor. The driver must not page on: the tip is a page for ever. */
  FeedPage page(CqlSession session, String startTime, RangeCursor cursor, int rows)
      throws InterruptedIOException {
    String cql =
        "SELECT * FROM "
            + table
            + " WHERE COSMOS_CHANGEFEED_START_TIME() = "
            + TypeCodecs.TEXT.format(startTime);
    if (cursor.range != null) {
      cql += " AND COSMOS_FEEDRANGE() = " + TypeCodecs.TEXT.format(cursor.range);
    }
    AsyncResultSet page;
    try {
      page =
          session
              .executeAsync(
                  SimpleStatement.newInstance(cql)
                      .setPageSize(rows)
                      .setPagingState(cursor.pagingState()))
              .toCompletableFuture()
              .get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("The task was cancelled");
    } catch (ExecutionException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      String message = "Cannot read the change feed of " + table + ": " + cause.getMessage();
      if (cause instanceof CoordinatorException
          && !(cause instanceof UnauthorizedException)
          && (cursor.token != null || cursor.range != null)) {
        throw new PositionRefusedException(
            message
                + ". The service refuses the checkpoint's position, as it does when the table was dropped and created again. To read the new table, use a new checkpointLocation",
            cause);
      }
      throw new IllegalStateException(message, cause);
    }
    if (page.remaining() > 0 && !page.hasMorePages()) {
      throw new IllegalStateException(
          "Cannot read the change feed of "
              + table
              + ": the server gave rows without a position to go on from. Is it Cosmos?");
    }
    return new FeedPage(cursor, page);
  }
}
