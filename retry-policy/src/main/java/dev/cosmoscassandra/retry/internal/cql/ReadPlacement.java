package dev.cosmoscassandra.retry.internal.cql;

import com.datastax.oss.driver.api.core.cql.BoundStatement;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import com.datastax.oss.driver.api.core.type.DataTypes;
import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.retry.internal.budget.Placement;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds where on the ring a session's reads are served. Thread-safe. */
final class ReadPlacement {
  private static final int MOST_FEED_RANGES = 10_000;

  /** A feed range is opaque text, so each table's are numbered as they come. */
  private final Map<TableName, Map<ByteBuffer, Integer>> feedRanges = new HashMap<>();

  Placement of(Statement<?> statement, ParsedStatement parsed, StatementValues values) {
    Term feedRange = parsed.comparedWith("cosmos_feedrange", "=");
    ByteBuffer range = feedRange == null ? null : values.bytes(feedRange, DataTypes.TEXT);
    if (range != null) {
      return Placement.ofFeedRange(number(parsed.table(), range));
    }
    Term lower = parsed.comparedWith("token", ">");
    Term upper = parsed.comparedWith("token", "<");
    if (lower != null || upper != null) {
      return Placement.ofScan(
          token(lower, values, Long.MIN_VALUE) / 2 + token(upper, values, Long.MAX_VALUE) / 2);
    }
    ByteBuffer key = statement.getRoutingKey();
    if (key == null || !(statement instanceof BoundStatement)) {
      return KeyToken.anywhere();
    }
    PreparedStatement prepared = ((BoundStatement) statement).getPreparedStatement();
    List<Integer> markers = prepared.getPartitionKeyIndices();
    return KeyToken.of(
        Collections.singletonList(key),
        markers.size() == 1
            ? prepared.getVariableDefinitions().get(markers.get(0)).getType()
            : null);
  }

  private static long token(@Nullable Term bound, StatementValues values, long open) {
    ByteBuffer bytes = bound == null ? null : values.bytes(bound, DataTypes.BIGINT);
    return bytes != null && bytes.remaining() == Long.BYTES
        ? bytes.getLong(bytes.position())
        : open;
  }

  private synchronized int number(TableName table, ByteBuffer range) {
    Map<ByteBuffer, Integer> known = feedRanges.computeIfAbsent(table, key -> new HashMap<>());
    if (known.size() > MOST_FEED_RANGES) {
      known.clear();
    }
    return known.computeIfAbsent(range, key -> known.size());
  }
}
