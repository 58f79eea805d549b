package dev.cosmoscassandra.retry.internal.call;

import com.datastax.oss.driver.api.core.cql.ExecutionInfo;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** One request, as the driver sends it. */
interface Exchange<T> {
  /** Sends it once. Cancelling the result makes the driver stop waiting for the reply. */
  CompletionStage<T> send();

  /** Where the reply's charge is, if it has such a place. */
  default @Nullable ExecutionInfo info(T reply) {
    return null;
  }

  /** For a write, how long an attempt of it may stay in doubt. */
  default @Nullable LateLanding lateLanding() {
    return null;
  }

  /**
   * Readies it for another attempt after one that may have been applied.
   *
   * @return the least time to wait first, or null if no further attempt is safe
   */
  default @Nullable Duration repeat() {
    return Duration.ZERO;
  }

  /** Names the row for an error; empty if there is none. */
  default String describeRow() {
    return "";
  }
}
