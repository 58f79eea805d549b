package dev.cosmoscassandra.retry.model;

import com.datastax.oss.driver.api.core.servererrors.InvalidQueryException;
import com.datastax.oss.driver.api.core.servererrors.OverloadedException;
import dev.cosmoscassandra.retry.CosmosCassandraException;
import org.jspecify.annotations.Nullable;

/**
 * What the session said of a step.
 *
 * @param struck whether the step's mishap took place
 * @param error null if the step was acknowledged
 */
record Outcome(Step step, boolean struck, @Nullable Throwable error) {
  boolean isAcknowledged() {
    return error == null;
  }

  boolean isUnknown() {
    return error instanceof CosmosCassandraException
        && String.valueOf(error.getMessage()).contains("outcome is unknown");
  }

  /**
   * Whether it may end so. Without this, a session that failed every write would pass.
   *
   * @param connectionLost whether any step of its history lost a connection, which steps share
   */
  boolean isJustified(boolean connectionLost) {
    if (error == null) {
      return true;
    } else if (isUnknown()) {
      if (step.mishap() == Mishap.REJECTED && (step.spansPartitions() || connectionLost)) {
        return true; // Another partition's part, or an earlier attempt, may have been applied.
      }
      return !step.isRepeatable() && !(error.getCause() instanceof OverloadedException);
    }
    return error instanceof InvalidQueryException
        && (step.mishap() == Mishap.REJECTED || step.has(Write.Kind.BY_INDEX));
  }

  /** A copy to keep, as the driver's errors hold on to their whole session. */
  Outcome detached() {
    Throwable plain = new IllegalStateException(String.valueOf(error));
    return new Outcome(
        step,
        struck,
        error == null
            ? null
            : isUnknown() ? new CosmosCassandraException(plain.getMessage(), plain) : plain);
  }

  @Override
  public String toString() {
    String mishap =
        step.mishap().name().startsWith("ERROR")
            ? step.mishap() + " " + step.error()
            : step.mishap().name();
    String answer =
        isAcknowledged()
            ? "acknowledged"
            : isUnknown() && isJustified(false) ? "unknown" : String.valueOf(error);
    return step + (struck ? "  !! " + mishap : "") + "  -> " + answer;
  }
}
