package dev.cosmoscassandra.retry.internal.call;

import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import com.datastax.oss.driver.api.core.servererrors.QueryValidationException;
import dev.cosmoscassandra.retry.internal.budget.TokenRanges;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;

/** Asks the service how many physical partitions a table has. It lists one feed range for each. */
public final class PartitionCount {
  /** It takes a keyspace and a table. */
  public static final String RANGES_QUERY =
      "SELECT range FROM system_cosmos.feedranges WHERE keyspace_name = ? AND table_name = ?";

  /** The table's requests go on meanwhile, and only closing the session waits for this. */
  private static final Caller BRIEF =
      new SessionCaller(Duration.ofSeconds(5), Double.POSITIVE_INFINITY);

  private PartitionCount() {}

  static void ask(
      TableTraffic traffic,
      BiFunction<Statement<?>, Caller, CompletionStage<AsyncResultSet>> session) {
    SimpleStatement query =
        SimpleStatement.newInstance(
            RANGES_QUERY, traffic.table().keyspace(), traffic.table().table());
    session
        .apply(query, BRIEF)
        .whenComplete(
            (ranges, error) -> {
              if (error == null) {
                traffic.pacer().onPartitionCount(ranges.remaining());
              } else if (Unwrapped.cause(error) instanceof QueryValidationException) {
                // Not every account may have them. After any other error, someone is asked again
                // later.
                traffic.pacer().onPartitionCount(TokenRanges.UNKNOWN);
              }
            });
  }
}
