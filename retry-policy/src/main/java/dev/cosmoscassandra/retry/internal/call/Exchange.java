package dev.cosmoscassandra.retry.internal.call;

import com.datastax.oss.driver.api.core.cql.ExecutionInfo;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** One request, as the driver sends it. */
interface Exchange<T> {
  /** Sends it once. Cancelling the result makes the driver stop waiting for the reply. */
  CompletionStage<T> send();

  boolean isSessionClosed();

  /** Where the reply's charge is, if it has such a place. */
  @Nullable ExecutionInfo info(T reply);
}
