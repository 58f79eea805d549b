package dev.cosmoscassandra.retry.internal.call;

import dev.cosmoscassandra.retry.internal.cql.RequestTraits;
import java.time.Duration;
import java.util.concurrent.CompletionStage;

/** On whose behalf a request runs: a Spark task, say. Any thread may call. */
public interface Caller {
  /** How long its requests go on without progress. */
  Duration deadline();

  /** Once true, its requests that are still waiting fail unsent. It must not block. */
  boolean isCancelled();

  /** Called on the submitting thread before each request. An exception fails the request. */
  void beforeRequest(TableTraffic traffic, RequestTraits traits);

  /**
   * Called for each write that was submitted.
   *
   * @param over completes after {@code outcome}, once no attempt of the write can land any more
   */
  default void onWrite(Outcome<?> outcome, CompletionStage<?> over) {}

  /** Called when a request has failed in a way in which the next ones to that table would too. */
  default void onLastingFailure(TableTraffic traffic, RuntimeException error) {}
}
