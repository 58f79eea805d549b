package dev.cosmoscassandra.retry.internal.driver;

import com.datastax.dse.driver.internal.core.cql.reactive.CqlRequestReactiveProcessor;
import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.PrepareRequest;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import com.datastax.oss.driver.internal.core.context.InternalDriverContext;
import com.datastax.oss.driver.internal.core.cql.CqlPrepareAsyncProcessor;
import com.datastax.oss.driver.internal.core.cql.CqlPrepareSyncProcessor;
import com.datastax.oss.driver.internal.core.cql.CqlRequestAsyncProcessor;
import com.datastax.oss.driver.internal.core.cql.CqlRequestSyncProcessor;
import com.datastax.oss.driver.internal.core.session.DefaultSession;
import com.datastax.oss.driver.internal.core.session.RequestProcessor;
import com.datastax.oss.driver.internal.core.session.RequestProcessorRegistry;
import dev.cosmoscassandra.retry.internal.call.RequestDispatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionStage;

/**
 * Sends every CQL request through {@link RequestDispatcher}. The driver fetches later pages through
 * its inner session, which a wrapper around the session would not see; its processors see
 * everything.
 */
final class PacedProcessors {
  private PacedProcessors() {}

  static RequestProcessorRegistry replacing(
      RequestProcessorRegistry stock, RequestDispatcher requests, String logPrefix) {
    CqlRequestAsyncProcessor statements = new Statements(requests);
    List<RequestProcessor<?, ?>> processors = new ArrayList<>();
    processors.add(statements);
    processors.add(new CqlRequestSyncProcessor(statements));
    // The first processor that can take a request gets it, so ours go ahead of the driver's.
    for (RequestProcessor<?, ?> processor : stock.getProcessors()) {
      if (processor instanceof CqlPrepareAsyncProcessor) {
        Prepares prepares = new Prepares(requests, (CqlPrepareAsyncProcessor) processor);
        processors.add(prepares);
        processors.add(new CqlPrepareSyncProcessor(prepares));
      } else if (processor instanceof CqlRequestReactiveProcessor) {
        processors.add(new CqlRequestReactiveProcessor(statements));
      } else {
        processors.add(processor);
      }
    }
    return new RequestProcessorRegistry(
        logPrefix, processors.toArray(new RequestProcessor<?, ?>[0]));
  }

  private static final class Statements extends CqlRequestAsyncProcessor {
    private final RequestDispatcher requests;

    Statements(RequestDispatcher requests) {
      this.requests = requests;
    }

    @Override
    public CompletionStage<AsyncResultSet> process(
        Statement<?> statement,
        DefaultSession session,
        InternalDriverContext context,
        String prefix) {
      return requests.execute(
          statement, session, each -> super.process(each, session, context, prefix));
    }
  }

  /**
   * Delegates to the driver's instance, whose cache is cleared when a user-defined type changes.
   */
  private static final class Prepares extends CqlPrepareAsyncProcessor {
    private final RequestDispatcher requests;
    private final CqlPrepareAsyncProcessor stock;

    Prepares(RequestDispatcher requests, CqlPrepareAsyncProcessor stock) {
      this.requests = requests;
      this.stock = stock;
    }

    @Override
    public CompletionStage<PreparedStatement> process(
        PrepareRequest request,
        DefaultSession session,
        InternalDriverContext context,
        String prefix) {
      return requests.prepare(() -> stock.process(request, session, context, prefix));
    }
  }
}
