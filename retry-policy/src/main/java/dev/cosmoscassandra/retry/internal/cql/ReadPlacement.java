package dev.cosmoscassandra.retry.internal.cql;

import com.datastax.oss.driver.api.core.cql.BoundStatement;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import com.datastax.oss.driver.api.core.type.DataTypes;
import dev.cosmoscassandra.retry.internal.budget.Placement;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds where on the ring a read is served. */
final class ReadPlacement {
  private ReadPlacement() {}

  static Placement of(Statement<?> statement, ParsedStatement parsed, StatementValues values) {
    Term feedRange = parsed.comparedWith("cosmos_feedrange", "=");
    ByteBuffer range = feedRange == null ? null : values.bytes(feedRange, DataTypes.TEXT);
    if (range != null) {
      return KeyToken.of(Collections.singletonList(range), null); // a feed range is opaque text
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
}
