package dev.cosmoscassandra.retry.internal.call;

import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.Statement;
import com.datastax.oss.driver.api.core.servererrors.OverloadedException;
import com.datastax.oss.driver.api.core.session.Session;
import dev.cosmoscassandra.retry.CosmosCassandraException;
import dev.cosmoscassandra.retry.internal.cql.Repeatability;
import dev.cosmoscassandra.retry.internal.cql.RequestTraits;
import dev.cosmoscassandra.retry.internal.cql.StatementInspector;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns one session's requests into calls. No method throws: failures are futures. Only {@link
 * MemoryAllowance} can make one wait.
 *
 * <p>Requests to a server that is not an account go straight to the driver.
 */
@SuppressWarnings("FutureReturnValueIgnored") // every callback ends by completing a future
public final class RequestDispatcher {
  /** The driver's way to send a statement once. */
  public interface Sender {
    CompletionStage<AsyncResultSet> send(Statement<?> statement);
  }

  /** Set while a program's callbacks run, so that a request that they submit keeps its caller. */
  private static final ThreadLocal<@Nullable Caller> IN_CALLBACK_OF = new ThreadLocal<>();

  private final String account;
  private final Supplier<Caller> callers;
  private final StatementInspector inspector;
  private final AccountSigns signs;
  private final SessionState state;
  private final FeedBacklogs backlogs = new FeedBacklogs();
  private final OpenRequests open = new OpenRequests();
  private final MemoryAllowance unpacedMemory = new MemoryAllowance();

  /**
   * Creates one.
   *
   * @param callers gives the caller of a request, on the thread that submits it
   */
  public RequestDispatcher(
      String account,
      Supplier<Caller> callers,
      StatementInspector inspector,
      AccountSigns signs,
      SessionState state) {
    this.account = account;
    this.callers = callers;
    this.inspector = inspector;
    this.signs = signs;
    this.state = state;
  }

  /** The caller whose request's callbacks this thread is running, if it is. */
  public static @Nullable Caller callerOfCallback() {
    return IN_CALLBACK_OF.get();
  }

  /** The requests that closing the session waits for. */
  public OpenRequests open() {
    return open;
  }

  public CompletionStage<AsyncResultSet> execute(
      Statement<?> statement, Session session, Sender sender) {
    return guarded(
        () -> {
          Caller caller = callers.get();
          if (!signs.isAccount()) {
            return unpaced(statement, session, sender, caller);
          }
          try {
            return paced(statement, session, sender, caller);
          } catch (RuntimeException e) {
            Outcome<AsyncResultSet> refused = failed(e);
            if (!StatementInspector.isSelect(statement)) {
              caller.onWrite(refused, CompletableFuture.completedFuture(null));
            }
            return refused;
          }
        });
  }

  /** Sends a PREPARE or a schema query, which draw on the account's metadata budget. */
  public <T> CompletionStage<T> readMetadata(Supplier<CompletionStage<T>> sender) {
    // A copy, since the driver shares a PREPARE's future through its cache, and a call may cancel.
    Exchange<T> copy = () -> Unwrapped.of(sender.get());
    return guarded(() -> read(RequestTraits.METADATA_READ, callers.get(), copy));
  }

  public <T> CompletionStage<T> prepare(Supplier<CompletionStage<T>> sender) {
    return signs.isAccount()
        ? readMetadata(sender)
        : untilThrottled(sender.get(), throttle -> readMetadata(sender));
  }

  private CompletableFuture<AsyncResultSet> paced(
      Statement<?> statement, Session session, Sender sender, Caller caller) {
    RequestTraits traits = inspector.traits(statement, session);
    TableTraffic traffic = TableTraffic.of(account, traits.table());
    if (!traits.table().isMetadata() && traffic.pacer().isAskedForPartitionCount()) {
      PartitionCount.ask(traffic, (query, asking) -> paced(query, session, sender, asking));
    }
    if (traits.isRead()) {
      // Later pages keep the caller, whichever thread asks for them.
      return new PagedRead(
              traits, sender, backlogs, page -> guarded(() -> read(traits, caller, page)))
          .from(statement);
    }
    List<RetryingCall<AsyncResultSet>> calls = new ArrayList<>(1);
    if (traits.spansPartitions() && traits.repeatability() != Repeatability.REPEATABLE) {
      for (Statement<?> part : inspector.byPartition(statement, session)) {
        calls.add(write(part, inspector.traits(part, session), session, sender, caller));
      }
    } else {
      calls.add(write(statement, traits, session, sender, caller));
    }
    RetryingCall<AsyncResultSet> only = calls.size() == 1 ? calls.get(0) : null;
    Outcome<AsyncResultSet> outcome = new Outcome<>(() -> calls.forEach(RetryingCall::cancel));
    MemoryAllowance memory = traffic.memory();
    reserve(memory, traits.bytes(), caller);
    (only != null ? only.result() : together(calls))
        .whenComplete(
            (reply, error) -> {
              memory.release(traits.bytes());
              if (traits.changesThroughput() && error == null) {
                TableTraffic.onThroughputChanged(account, traits.scopes().get(0));
              }
              asCallbackOf(caller, () -> outcome.end(reply, error));
            });
    caller.onWrite(
        outcome,
        only != null
            ? only.over()
            : CompletableFuture.allOf(
                calls.stream().map(RetryingCall::over).toArray(CompletableFuture<?>[]::new)));
    calls.forEach(this::start);
    return outcome;
  }

  private RetryingCall<AsyncResultSet> write(
      Statement<?> statement, RequestTraits traits, Session session, Sender sender, Caller caller) {
    return call(
        traits,
        caller,
        new WriteExchange(statement, traits, caller.deadline(), session, sender, inspector));
  }

  private <T> CompletableFuture<T> read(RequestTraits traits, Caller caller, Exchange<T> exchange) {
    RetryingCall<T> call = call(traits, caller, exchange);
    CompletableFuture<T> result = new CompletableFuture<>();
    call.result()
        .whenComplete(
            (reply, error) ->
                asCallbackOf(
                    caller,
                    error == null
                        ? () -> result.complete(reply)
                        : () -> result.completeExceptionally(error)));
    start(call);
    return result;
  }

  private <T> RetryingCall<T> call(RequestTraits traits, Caller caller, Exchange<T> exchange) {
    TableTraffic traffic = TableTraffic.of(account, traits.table());
    caller.beforeRequest(traffic, traits);
    return new RetryingCall<>(traffic, traits, caller, state, exchange);
  }

  private void start(RetryingCall<?> call) {
    open.add();
    call.over().thenRun(open::remove);
    call.start();
  }

  /**
   * The parts of a batch as one result. If one fails, others may have been applied all the same.
   */
  private static CompletableFuture<AsyncResultSet> together(
      List<RetryingCall<AsyncResultSet>> parts) {
    return CompletableFuture.allOf(
            parts.stream().map(RetryingCall::result).toArray(CompletableFuture<?>[]::new))
        .handle(
            (done, error) -> {
              if (error == null) {
                return parts.get(0).result().join();
              }
              Throwable cause = Unwrapped.cause(error);
              if (parts.stream()
                  .map(RetryingCall::result)
                  .allMatch(RequestDispatcher::wasRejected)) {
                throw new CompletionException(cause);
              }
              throw new CosmosCassandraException(
                  "A batch was sent as one part for each partition, and a part failed. The batch's outcome is unknown: other parts may have been applied. "
                      + cause.getMessage(),
                  cause);
            });
  }

  private static boolean wasRejected(CompletableFuture<?> part) {
    return part.handle(
            (reply, error) -> error != null && !(error instanceof CosmosCassandraException))
        .join();
  }

  /** As without this library, but for the bound on memory: our defaults keep more writes open. */
  private CompletableFuture<AsyncResultSet> unpaced(
      Statement<?> statement, Session session, Sender sender, Caller caller) {
    long bytes = StatementInspector.bytes(statement, session.getContext());
    CompletionStage<AsyncResultSet> sent = sender.send(statement);
    CompletionStage<AsyncResultSet> observed =
        sent.thenApply(
            reply -> {
              signs.onReply(reply.getExecutionInfo());
              return reply;
            });
    reserve(unpacedMemory, bytes, caller);
    sent.whenComplete((reply, error) -> unpacedMemory.release(bytes));
    return untilThrottled(
        observed,
        throttle -> {
          RequestTraits traits = inspector.traits(statement, session);
          if (traits.spansPartitions() && !traits.repeatability().allowsRepeat()) {
            throw new FailureMessages(TableTraffic.of(account, traits.table()), traits, true)
                .outcomeUnknown(throttle, "");
          }
          return paced(statement, session, sender, caller);
        });
  }

  /** The outcome of {@code sent}, unless the server turns out to be an account by throttling it. */
  private <T> CompletableFuture<T> untilThrottled(
      CompletionStage<T> sent, Function<Throwable, CompletionStage<T>> again) {
    return Unwrapped.of(
        sent.<CompletionStage<T>>handle(
                (reply, error) -> {
                  Throwable cause = error == null ? null : Unwrapped.cause(error);
                  return cause instanceof OverloadedException && signs.onError(cause)
                      ? again.apply(cause)
                      : sent;
                })
            .thenCompose(Function.identity()));
  }

  private static void asCallbackOf(Caller caller, Runnable completion) {
    Caller outer = IN_CALLBACK_OF.get();
    IN_CALLBACK_OF.set(caller);
    try {
      completion.run();
    } finally {
      IN_CALLBACK_OF.set(outer);
    }
  }

  /** A callback may be running on the very thread that sends what waits. */
  private static void reserve(MemoryAllowance memory, long bytes, Caller caller) {
    memory.acquire(bytes, () -> IN_CALLBACK_OF.get() != null || caller.isCancelled());
  }

  private static <T> CompletableFuture<T> guarded(Supplier<CompletableFuture<T>> work) {
    try {
      return work.get();
    } catch (RuntimeException e) {
      return failed(e);
    }
  }

  private static <T> Outcome<T> failed(RuntimeException error) {
    Outcome<T> outcome = new Outcome<>(() -> {});
    outcome.end(null, error);
    return outcome;
  }
}
