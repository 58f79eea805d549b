package dev.cosmoscassandra.spark.internal.changefeed;

import com.datastax.oss.driver.api.core.CqlIdentifier;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.servererrors.CoordinatorException;
import com.datastax.oss.driver.api.core.servererrors.QueryValidationException;
import com.datastax.oss.driver.api.core.servererrors.UnauthorizedException;
import com.datastax.oss.driver.api.core.type.DataType;
import com.datastax.oss.driver.api.core.type.codec.TypeCodecs;
import com.datastax.spark.connector.cql.CassandraConnector;
import dev.cosmoscassandra.retry.internal.TableName;
import java.io.InterruptedIOException;
import java.io.Serializable;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.ExecutionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The CQL of one table's change feed. */
final class Feed implements Serializable {
  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(Feed.class);

  private final CassandraConnector connector;
  private final TableName table;
  private final int pageSize;

  Feed(CassandraConnector connector, TableName table, int pageSize) {
    this.connector = connector;
    this.table = table;
    this.pageSize = pageSize;
  }

  CqlSession openSession() {
    return connector.openSession();
  }

  int pageSize() {
    return pageSize;
  }

  /** A cursor before the first page of each range. Ranges stay valid when partitions split. */
  List<Cursor> cursors() {
    try (CqlSession session = openSession()) {
      List<Cursor> cursors =
          session
              .execute(
                  "SELECT range FROM system_cosmos.feedranges WHERE keyspace_name = ? AND table_name = ?",
                  table.keyspace(),
                  table.table())
              .map(row -> new Cursor(row.getString(0), null))
              .all();
      if (!cursors.isEmpty()) {
        return cursors;
      }
    } catch (QueryValidationException e) {
      LOG.debug("Cannot list feed ranges", e);
    }
    LOG.info("The account lists no feed ranges for {}, so one task reads its feed", table);
    return Collections.singletonList(new Cursor(null, null));
  }

  /** The columns' types as of now, with any fields that a user-defined type has gained. */
  @SuppressWarnings("NonApiType") // it must be serializable
  HashMap<String, DataType> types() {
    HashMap<String, DataType> types = new HashMap<>();
    try (CqlSession session = openSession()) {
      session
          .getMetadata()
          .getKeyspace(CqlIdentifier.fromInternal(table.keyspace()))
          .flatMap(keyspace -> keyspace.getTable(CqlIdentifier.fromInternal(table.table())))
          .orElseThrow(
              () ->
                  new IllegalStateException(
                      "Cannot read the change feed of " + table + ": the table has been dropped"))
          .getColumns()
          .forEach((name, column) -> types.put(name.asInternal(), column.getType()));
    }
    return types;
  }

  /** The one page after the cursor. The driver must not page on: the tip is a page for ever. */
  AsyncResultSet page(CqlSession session, String startTime, Cursor cursor, int rows)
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
      boolean stale =
          cause instanceof CoordinatorException
              && !(cause instanceof UnauthorizedException)
              && (cursor.token != null || cursor.range != null);
      String advice =
          stale
              ? ". The service refuses the checkpoint's position, as it does when the table was dropped and created again. To read the new table, use a new checkpointLocation"
              : "";
      throw new IllegalStateException(
          "Cannot read the change feed of " + table + ": " + cause.getMessage() + advice, cause);
    }
    if (page.remaining() > 0 && !page.hasMorePages()) {
      throw new IllegalStateException(
          "Cannot read the change feed of "
              + table
              + ": the server gave rows without a position to go on from. Is it Cosmos?");
    }
    return page;
  }
}
