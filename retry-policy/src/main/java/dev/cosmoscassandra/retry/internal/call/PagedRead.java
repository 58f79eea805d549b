package dev.cosmoscassandra.retry.internal.call;

import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.ExecutionInfo;
import com.datastax.oss.driver.api.core.cql.Statement;
import dev.cosmoscassandra.retry.internal.Timer;
import dev.cosmoscassandra.retry.internal.cql.RequestTraits;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/**
 * Reads up to the next page that has rows or is the last. The connector throws on any other, and
 * the driver's iterator ends silently. The change feed's empty pages are passed on: its tip is one
 * for ever.
 */
@SuppressWarnings("FutureReturnValueIgnored") // every callback ends by completing a future
final class PagedRead {
  /** Sends one page's request through the pace and the retries. */
  interface Pages {
    CompletableFuture<AsyncResultSet> fetch(Exchange<AsyncResultSet> exchange);
  }

  private final RequestTraits traits;
  private final RequestDispatcher.Sender sender;
  private final FeedBacklogs backlogs;
  private final Pages pages;

  PagedRead(
      RequestTraits traits, RequestDispatcher.Sender sender, FeedBacklogs backlogs, Pages pages) {
    this.traits = traits;
    this.sender = sender;
    this.backlogs = backlogs;
    this.pages = pages;
  }

  /** One future serves for any number of empty pages: nested ones would overflow the stack. */
  CompletableFuture<AsyncResultSet> from(Statement<?> statement) {
    CompletableFuture<AsyncResultSet> result = new CompletableFuture<>();
    fetch(statement, result);
    return result;
  }

  private void fetch(Statement<?> statement, CompletableFuture<AsyncResultSet> result) {
    pages
        .fetch(new PageExchange(statement))
        .whenComplete(
            (page, error) -> {
              ByteBuffer state = error == null ? page.getExecutionInfo().getPagingState() : null;
              if (error != null) {
                result.completeExceptionally(error);
              } else if (state == null) {
                result.complete(page);
              } else if (isGap(page)) {
                fetch(statement.copy(state), result);
              } else {
                result.complete(new PacedPage(page, () -> from(statement.copy(state))));
              }
            });
  }

  private boolean isGap(AsyncResultSet page) {
    return page.remaining() == 0 && page.hasMorePages() && !traits.isChangeFeed();
  }

  private final class PageExchange implements Exchange<AsyncResultSet> {
    private final Statement<?> statement;

    PageExchange(Statement<?> statement) {
      this.statement = statement;
    }

    @Override
    public CompletionStage<AsyncResultSet> send() {
      CompletableFuture<AsyncResultSet> sent = sender.send(statement).toCompletableFuture();
      // Cancelling a derived future does not reach the driver's by itself.
      CompletableFuture<AsyncResultSet> checked = sent.thenApply(this::unlessFailed);
      checked.whenComplete((page, error) -> sent.cancel(false));
      return checked;
    }

    @Override
    public ExecutionInfo info(AsyncResultSet reply) {
      return reply.getExecutionInfo();
    }

    private AsyncResultSet unlessFailed(AsyncResultSet page) {
      ByteBuffer next = page.getExecutionInfo().getPagingState();
      if (isGap(page) && Objects.equals(next, statement.getPagingState())) {
        throw EmptyPageException.stalled();
      }
      if (traits.isChangeFeed()
          && backlogs.isThrottle(
              Timer.now(),
              statement.getPagingState(),
              next,
              page.remaining(),
              statement.getPageSize())) {
        throw EmptyPageException.throttled();
      }
      return page;
    }
  }
}
