package dev.cosmoscassandra.connection.internal.tokens;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.metadata.Metadata;
import com.datastax.oss.driver.internal.core.session.SessionWrapper;
import dev.cosmoscassandra.retry.internal.driver.AccountSessions;

/**
 * A session that refuses to let the connector's {@code CassandraPartitioner} place a key in a scan
 * of an account.
 *
 * <p>A scan that is keyed by its partition key has that partitioner. Each row of the scan is in the
 * task for the server's token, but the partitioner sends the other side of a join to the task for
 * the driver's token. On an account the two differ, so most matches would be lost without an error.
 *
 * <p>The partitioner is sound while it only says that equal keys are together, as for {@code
 * reduceByKey} or a join after {@code applyPartitionerFrom}. It asks for the session's metadata
 * only when it has to place its first key, so that is the call to refuse. The connector offers no
 * hook there, which is why the caller is recognised by the stack.
 */
public final class PartitionerGuard extends SessionWrapper implements CqlSession {
  private static final String PARTITIONER =
      "com.datastax.spark.connector.rdd.partitioner.CassandraPartitioner";
  private static final String TOKEN_GENERATOR =
      "com.datastax.spark.connector.rdd.partitioner.TokenGenerator";

  public PartitionerGuard(CqlSession session) {
    super(session);
  }

  @Override
  public Metadata getMetadata() {
    if (AccountSessions.isAccount(this) && isPlacingKey()) {
      throw new UnsupportedOperationException(
          "Cannot place keys with the partitioner that keyBy gave a scan: the driver's tokens are"
              + " not those of a Cosmos account, so a join, cogroup or lookup would miss rows. Drop"
              + " the partitioner with keyBy(...).map(identity), or use joinWithCassandraTable. To"
              + " join two scans, you can also use applyPartitionerFrom");
    }
    return super.getMetadata();
  }

  private static boolean isPlacingKey() {
    boolean computesToken = false;
    for (StackTraceElement frame : new Throwable().getStackTrace()) {
      computesToken |= frame.getClassName().equals(TOKEN_GENERATOR);
      if (computesToken && frame.getClassName().equals(PARTITIONER)) {
        return true;
      }
    }
    return false;
  }
}
