package dev.cosmoscassandra.retry.internal.call;

import dev.cosmoscassandra.retry.CosmosCassandraException;
import java.time.Duration;

/** On whose behalf a request runs: a Spark task, say. Any thread may call; nothing may block. */
public interface Caller {
  /** How long its requests go on without progress. */
  Duration deadline();

  /** Once true, its requests that are still waiting fail unsent. */
  boolean isCancelled();

  /** Called before each request, to set the table's cap. An exception fails the request. */
  void beforeRequest(Lane lane);

  /** Called when one of its requests has met the deadline. */
  default void onDeadline(Lane lane, CosmosCassandraException error) {}
}
