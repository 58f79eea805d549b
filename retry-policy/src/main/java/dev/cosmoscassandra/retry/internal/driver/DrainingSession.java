package dev.cosmoscassandra.retry.internal.driver;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.session.Request;
import com.datastax.oss.driver.api.core.type.reflect.GenericType;
import com.datastax.oss.driver.internal.core.context.InternalDriverContext;
import com.datastax.oss.driver.internal.core.session.RequestProcessor;
import com.datastax.oss.driver.internal.core.session.SessionWrapper;
import dev.cosmoscassandra.retry.internal.call.OpenRequests;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** A session that, as the driver promises, lets what was submitted finish before it closes. */
@SuppressWarnings("FutureReturnValueIgnored") // closeFuture() reports the end
final class DrainingSession extends SessionWrapper implements CqlSession {
  private final OpenRequests open;
  private final WatchedConnections connections;

  DrainingSession(CqlSession session, OpenRequests open, WatchedConnections connections) {
    super(session);
    this.open = open;
    this.connections = connections;
    session.closeFuture().thenRun(connections::onSessionClosed);
  }

  @Override
  public <R extends Request, T> @Nullable T execute(R request, GenericType<T> resultType) {
    if (open.isDraining()) {
      IllegalStateException closed = new IllegalStateException("Session is closed");
      RequestProcessor<R, T> processor =
          ((InternalDriverContext) getContext())
              .getRequestProcessorRegistry()
              .processorFor(request, resultType);
      return processor.newFailure(closed);
    }
    return super.execute(request, resultType);
  }

  @Override
  public CompletionStage<Void> closeAsync() {
    open.drain().thenRun(super::closeAsync);
    return closeFuture();
  }

  @Override
  public CompletionStage<Void> forceCloseAsync() {
    connections.onSessionClosed();
    return super.forceCloseAsync();
  }
}
