package dev.cosmoscassandra.retry.internal.call;

import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.ExecutionInfo;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import com.datastax.oss.driver.api.core.session.Session;
import dev.cosmoscassandra.retry.internal.Timer;
import dev.cosmoscassandra.retry.internal.cql.Inspector;
import dev.cosmoscassandra.retry.internal.cql.Traits;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns one session's requests into calls. No method blocks or throws: failures are futures. */
public final class Requests {
  /** The driver's way to send a statement once. */
  public interface Sender {
    CompletionStage<AsyncResultSet> send(Statement<?> statement);
  }

  private final String account;
  private final Supplier<Caller> callers;
  private final Inspector inspector;
  private final FeedBacklogs backlogs = new FeedBacklogs();

  /**
   * Creates one.
   *
   * @param callers gives the caller of a request, on the thread that submits it
   */
  public Requests(String account, Supplier<Caller> callers, Inspector inspector) {
    this.account = account;
    this.callers = callers;
    this.inspector = inspector;
  }

  public CompletionStage<AsyncResultSet> execute(
      Statement<?> statement, Session session, Sender sender) {
    return guarded(() -> new Execution(session, sender, callers.get()).run(statement));
  }

  public CompletionStage<PreparedStatement> prepare(
      Session session, Supplier<CompletionStage<PreparedStatement>> sender) {
    // A copy, since the driver's future is shared through its cache and a call may cancel its own.
    Supplier<CompletionStage<PreparedStatement>> copy = () -> Unwrapped.of(sender.get());
    return guarded(() -> call(Traits.PREPARE, callers.get(), session, copy, prepared -> null));
  }

  private <T> CompletableFuture<T> call(
      Traits traits,
      Caller caller,
      Session session,
      Supplier<CompletionStage<T>> sender,
      Function<T, @Nullable ExecutionInfo> info) {
    Lane lane = Lane.of(account, traits.table());
    caller.beforeRequest(lane);
    Exchange<T> exchange =
        new Exchange<T>() {
          @Override
          public CompletionStage<T> send() {
            return sender.get();
          }

          @Override
          public boolean isSessionClosed() {
            return session.isClosed();
          }

          @Override
          public @Nullable ExecutionInfo info(T reply) {
            return info.apply(reply);
          }
        };
    return new Call<>(lane, traits, caller, exchange).start();
  }

  private static <T> CompletableFuture<T> guarded(Supplier<CompletableFuture<T>> work) {
    try {
      return work.get();
    } catch (RuntimeException e) {
      CompletableFuture<T> failed = new CompletableFuture<>();
      failed.completeExceptionally(e);
      return failed;
    }
  }

  /** A statement and its later pages, which keep its caller whichever thread asks for them. */
  private final class Execution {
    private final Session session;
    private final Sender sender;
    private final Caller caller;

    Execution(Session session, Sender sender, Caller caller) {
      this.session = session;
      this.sender = sender;
      this.caller = caller;
    }

    CompletableFuture<AsyncResultSet> run(Statement<?> statement) {
      Traits traits = inspector.traits(statement, session);
      if (traits.isRead()) {
        return read(statement, traits);
      }
      Statement<?> pinned = withTimestamp(statement);
      if (traits.effect() != Traits.Effect.ONCE_ACROSS_PARTITIONS) {
        return write(pinned, traits);
      }
      List<CompletableFuture<AsyncResultSet>> parts = new ArrayList<>();
      for (Statement<?> part : inspector.byPartition(pinned, session)) {
        parts.add(write(part, inspector.traits(part, session)));
      }
      return Unwrapped.of(
          CompletableFuture.allOf(parts.toArray(new CompletableFuture<?>[0]))
              .thenCompose(done -> parts.get(0)));
    }

    /** The driver would stamp each attempt anew, and a retry could then beat a later write. */
    private Statement<?> withTimestamp(Statement<?> statement) {
      return statement.getQueryTimestamp() == Statement.NO_DEFAULT_TIMESTAMP
          ? statement.setQueryTimestamp(session.getContext().getTimestampGenerator().next())
          : statement;
    }

    private CompletableFuture<AsyncResultSet> write(Statement<?> statement, Traits traits) {
      return call(
          traits, caller, session, () -> sender.send(statement), AsyncResultSet::getExecutionInfo);
    }

    /**
     * Gives the next page that has rows or is the last. The connector throws on any other, and the
     * driver's iterator ends silently. The change feed's tip is an empty page for ever.
     */
    @SuppressWarnings("FutureReturnValueIgnored") // the callback only passes on a cancellation
    private CompletableFuture<AsyncResultSet> read(Statement<?> statement, Traits traits) {
      Supplier<CompletionStage<AsyncResultSet>> once =
          () -> {
            CompletableFuture<AsyncResultSet> sent = sender.send(statement).toCompletableFuture();
            // Cancelling a derived future does not reach the driver's by itself.
            CompletableFuture<AsyncResultSet> checked =
                sent.thenApply(page -> unlessFailed(page, statement, traits));
            checked.whenComplete((page, error) -> sent.cancel(false));
            return checked;
          };
      return Unwrapped.of(
          call(traits, caller, session, once, AsyncResultSet::getExecutionInfo)
              .thenCompose(page -> deliver(page, statement, traits)));
    }

    private CompletableFuture<AsyncResultSet> deliver(
        AsyncResultSet page, Statement<?> statement, Traits traits) {
      ByteBuffer state = page.getExecutionInfo().getPagingState();
      if (state == null) {
        return CompletableFuture.completedFuture(page);
      }
      Supplier<CompletableFuture<AsyncResultSet>> next =
          () -> guarded(() -> read(statement.copy(state), traits));
      return isGap(page, traits)
          ? next.get()
          : CompletableFuture.completedFuture(new Page(page, next));
    }

    private AsyncResultSet unlessFailed(
        AsyncResultSet page, Statement<?> statement, Traits traits) {
      if (isGap(page, traits)
          && Objects.equals(page.getExecutionInfo().getPagingState(), statement.getPagingState())) {
        throw EmptyPageException.stalled();
      }
      if (traits.isChangeFeed()
          && backlogs.isThrottle(
              Timer.now(),
              statement.getPagingState(),
              page.getExecutionInfo().getPagingState(),
              page.remaining(),
              statement.getPageSize())) {
        throw EmptyPageException.throttled();
      }
      return page;
    }

    private boolean isGap(AsyncResultSet page, Traits traits) {
      return page.remaining() == 0 && page.hasMorePages() && !traits.isChangeFeed();
    }
  }
}
