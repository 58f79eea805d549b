package dev.cosmoscassandra.retry.internal.call;

import com.datastax.oss.driver.api.core.cql.ExecutionInfo;
import dev.cosmoscassandra.retry.CosmosCassandraException;
import dev.cosmoscassandra.retry.internal.Timer;
import dev.cosmoscassandra.retry.internal.call.Failure.Verdict;
import dev.cosmoscassandra.retry.internal.cql.Traits;
import dev.cosmoscassandra.retry.internal.pace.Ticket;
import dev.failsafe.Failsafe;
import dev.failsafe.RetryPolicy;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One request from submission to its result, through as many attempts as it takes.
 *
 * <p>Attempts follow one another, so their state needs no lock. The lane's watch may end the call
 * from another thread at any time, by completing {@code result}.
 */
@SuppressWarnings("FutureReturnValueIgnored") // every callback ends by completing a future
final class Call<T> {
  private static final int MOST_FAULTS = 8;

  private final Lane lane;
  private final Traits traits;
  private final Caller caller;
  private final Exchange<T> exchange;
  private final CompletableFuture<T> result = new CompletableFuture<>();
  private final double submittedAt = Timer.now();

  private int faults;
  private volatile double troubledSince = Double.POSITIVE_INFINITY;
  private volatile @Nullable CompletableFuture<T> inFlight;
  private volatile boolean mayBeApplied;
  private volatile @Nullable Throwable lastError;

  Call(Lane lane, Traits traits, Caller caller, Exchange<T> exchange) {
    this.lane = lane;
    this.traits = traits;
    this.caller = caller;
    this.exchange = exchange;
  }

  CompletableFuture<T> start() {
    lane.open(this);
    CompletableFuture<Void> turn = lane.rowOrder().enter(traits.rows(), result);
    result.whenComplete(
        (reply, error) -> {
          lane.close(this);
          lane.rowOrder().leave(traits.rows(), result);
        });
    if (turn == null) {
      firstAttempt();
    } else {
      // On the timer's thread, so that a long line of writes to one row unwinds without recursion.
      turn.whenCompleteAsync((done, error) -> firstAttempt(), Timer.executor());
    }
    return result;
  }

  /** Ends the call if its caller has gone or its deadline has passed. */
  void check(double now) {
    boolean unknown = !traits.isRead() && (inFlight != null || mayBeApplied);
    // Waiting behind others that succeed is healthy. Failing while they succeed is not.
    double since = Math.min(troubledSince, Math.max(submittedAt, lane.progressAt()));
    if (exchange.isSessionClosed() || caller.isCancelled()) {
      String why = caller.isCancelled() ? "the job was cancelled" : "the session was closed";
      giveUp(Advice.abandoned(lane, traits, why, unknown));
    } else if (now - since > caller.deadline().toMillis() / 1e3) {
      Throwable cause = lastError != null ? lastError : lane.lastError();
      CosmosCassandraException error =
          Advice.deadline(lane, traits, caller.deadline(), cause, unknown);
      caller.onDeadline(lane, error);
      giveUp(error);
    }
  }

  private void giveUp(CosmosCassandraException error) {
    result.completeExceptionally(error);
    CompletableFuture<T> sent = inFlight;
    if (sent != null) {
      // Or closing the session would wait out the request timeout. Not at once: that would make
      // room to send writes that are about to give up too, and leave their outcome unknown.
      Timer.after(1, () -> sent.cancel(false));
    }
  }

  /** Nearly every request succeeds at once, and is spared Failsafe's change of thread. */
  private void firstAttempt() {
    CompletableFuture<T> first = attempt(false);
    first.whenComplete(
        (reply, error) -> {
          if (error == null) {
            result.complete(reply);
          } else {
            retry(first);
          }
        });
  }

  private void retry(CompletableFuture<T> first) {
    RetryPolicy<T> policy =
        RetryPolicy.<T>builder()
            .withMaxRetries(-1)
            .abortIf((reply, error) -> result.isDone() || !isRetried(error))
            .withDelayFn(run -> Backoff.after(run.getLastException(), run.getAttemptCount()))
            .build();
    Failsafe.with(policy)
        .with(Timer.executor())
        .getStageAsync(run -> run.isFirstAttempt() ? first : attempt(true))
        .whenComplete(
            (reply, error) -> {
              if (error == null) {
                result.complete(reply);
              } else {
                result.completeExceptionally(finalError(error));
              }
            });
  }

  private boolean isRetried(Throwable error) {
    Verdict verdict = Failure.of(error).verdict(traits.effect());
    return verdict == Verdict.RETRY
        || (verdict == Verdict.RETRY_A_FEW_TIMES
            && faults < MOST_FAULTS
            && !lane.failsEveryRequest());
  }

  private Throwable finalError(Throwable error) {
    switch (Failure.of(error).verdict(traits.effect())) {
      case OUTCOME_UNKNOWN:
        return Advice.outcomeUnknown(lane, traits, error);
      case RETRY_A_FEW_TIMES:
        lane.onGivenUp();
        return Advice.lastingFault(lane, traits, faults, error);
      default:
        return error;
    }
  }

  private CompletableFuture<T> attempt(boolean retry) {
    Attempt attempt = new Attempt(retry);
    lane.pacer().submit(attempt);
    return attempt.outcome;
  }

  private final class Attempt extends Ticket {
    final CompletableFuture<T> outcome = new CompletableFuture<>();

    Attempt(boolean retry) {
      super(traits.isRead(), traits.statements(), traits.keyHash(), retry);
    }

    @Override
    protected boolean isAbandoned() {
      return result.isDone() || caller.isCancelled() || exchange.isSessionClosed();
    }

    @Override
    protected void send() {
      try {
        CompletableFuture<T> sent = exchange.send().toCompletableFuture();
        inFlight = sent;
        sent.whenComplete(
            (reply, error) -> {
              if (error == null) {
                onReply(reply);
              } else {
                onError(Unwrapped.cause(error));
              }
            });
      } catch (RuntimeException | LinkageError e) {
        onError(e);
      }
    }

    private void onReply(T reply) {
      lane.onProgress();
      ExecutionInfo info = exchange.info(reply);
      double charge = info == null ? Double.NaN : Charge.reported(info);
      boolean reported = !Double.isNaN(charge);
      if (!reported) {
        charge = Charge.guess(traits, info == null ? 0 : info.getResponseSizeInBytes());
      }
      lane.pacer().onServed(this, charge, reported);
      outcome.complete(reply);
    }

    private void onError(Throwable error) {
      Failure failure = Failure.of(error);
      if (!result.isDone()) {
        lastError = error;
        lane.onError(error);
      }
      if (failure.verdict(Traits.Effect.ONCE) == Verdict.OUTCOME_UNKNOWN) {
        mayBeApplied = true;
        troubledSince = Math.min(troubledSince, Timer.now());
      }
      inFlight = null;
      if (failure == Failure.THROTTLED) {
        lane.pacer().onThrottled(this, Backoff.hint(error));
      } else if (failure == Failure.TIMED_OUT) {
        lane.pacer().onTimedOut(this);
      } else {
        lane.pacer().onFailed();
      }
      if (failure == Failure.FAULT) {
        faults++;
      }
      outcome.completeExceptionally(error);
    }
  }
}
