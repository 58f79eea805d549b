package dev.cosmoscassandra.retry.internal.driver;

import com.datastax.oss.driver.api.core.metadata.Node;
import com.datastax.oss.driver.api.core.servererrors.OverloadedException;
import com.datastax.oss.driver.internal.core.adminrequest.AdminResult;
import com.datastax.oss.driver.internal.core.channel.DriverChannel;
import com.datastax.oss.driver.internal.core.context.InternalDriverContext;
import com.datastax.oss.driver.internal.core.metadata.schema.queries.Cassandra3SchemaQueries;
import com.datastax.oss.driver.internal.core.metadata.schema.queries.DefaultSchemaQueriesFactory;
import com.datastax.oss.driver.internal.core.metadata.schema.queries.SchemaQueries;
import com.datastax.oss.driver.internal.core.metadata.schema.queries.SchemaRows;
import com.datastax.oss.protocol.internal.ProtocolConstants.ErrorCode;
import dev.cosmoscassandra.retry.internal.Timer;
import dev.cosmoscassandra.retry.internal.call.AccountSigns;
import dev.cosmoscassandra.retry.internal.call.Backoff;
import dev.cosmoscassandra.retry.internal.call.RequestDispatcher;
import dev.failsafe.Failsafe;
import dev.failsafe.RetryPolicy;
import java.time.Duration;
import java.util.concurrent.CompletionStage;

/**
 * Reads an account's schema at the metadata pace. After one throttled query the driver would go on
 * as if the account had no tables. Here that query alone is sent again, and only another kind of
 * failure, such as a lost connection, starts the whole refresh anew.
 */
final class PacedSchemaQueries extends DefaultSchemaQueriesFactory {
  private final AccountSigns signs;
  private final RequestDispatcher metadata;
  private final RetryPolicy<SchemaRows> wholeRefresh;

  /** {@code metadata} must not belong to a task: a refresh serves the whole session. */
  PacedSchemaQueries(
      InternalDriverContext context,
      AccountSigns signs,
      RequestDispatcher metadata,
      Duration deadline) {
    super(context);
    this.signs = signs;
    this.metadata = metadata;
    wholeRefresh =
        RetryPolicy.<SchemaRows>builder()
            .withMaxRetries(-1)
            .withMaxDuration(deadline)
            .abortOn(this::isFinal)
            .withDelayFn(run -> Backoff.after(run.getLastException(), run.getAttemptCount()))
            .build();
  }

  @Override
  public SchemaQueries newInstance() {
    return () ->
        Failsafe.with(wholeRefresh)
            .with(Timer.executor())
            .getStageAsync(run -> super.newInstance().execute());
  }

  @Override
  protected SchemaQueries newInstance(Node node, DriverChannel channel) {
    if (!signs.isAccount()) {
      return super.newInstance(node, channel);
    }
    return new Cassandra3SchemaQueries(
        channel, node, context.getConfig().getDefaultProfile(), logPrefix) {
      @Override
      protected CompletionStage<AdminResult> query(String query) {
        return metadata.readMetadata(
            () -> super.query(query).exceptionally(error -> rethrow(error, node)));
      }
    };
  }

  private static AdminResult rethrow(Throwable error, Node node) {
    if (ConnectFailure.errorCode(error) == ErrorCode.OVERLOADED) {
      throw new OverloadedException(node, String.valueOf(error.getMessage()));
    }
    // Not of a type that is retried, since this connection may be gone.
    throw new IllegalStateException("A schema query failed: " + error.getMessage(), error);
  }

  private boolean isFinal(Throwable error) {
    signs.onError(error);
    // Codes from SYNTAX_ERROR on blame the query or the user.
    return !signs.isAccount()
        || ConnectFailure.errorCode(error) >= ErrorCode.SYNTAX_ERROR
        || context.getMetadataManager().closeFuture().toCompletableFuture().isDone();
  }
}
