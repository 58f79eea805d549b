package dev.cosmoscassandra.retry.internal.call;

import com.datastax.oss.driver.api.core.AllNodesFailedException;
import com.datastax.oss.driver.api.core.DriverTimeoutException;
import com.datastax.oss.driver.api.core.RequestThrottlingException;
import com.datastax.oss.driver.api.core.connection.BusyConnectionException;
import com.datastax.oss.driver.api.core.connection.ClosedConnectionException;
import com.datastax.oss.driver.api.core.connection.HeartbeatException;
import com.datastax.oss.driver.api.core.servererrors.BootstrappingException;
import com.datastax.oss.driver.api.core.servererrors.OverloadedException;
import com.datastax.oss.driver.api.core.servererrors.ReadFailureException;
import com.datastax.oss.driver.api.core.servererrors.ReadTimeoutException;
import com.datastax.oss.driver.api.core.servererrors.ServerError;
import com.datastax.oss.driver.api.core.servererrors.TruncateException;
import com.datastax.oss.driver.api.core.servererrors.UnavailableException;
import com.datastax.oss.driver.api.core.servererrors.WriteFailureException;
import com.datastax.oss.driver.api.core.servererrors.WriteTimeoutException;
import dev.cosmoscassandra.retry.internal.cql.Traits.Effect;
import java.io.IOException;
import java.util.regex.Pattern;

/** The table of decisions: each kind of error, and what follows for each kind of statement. */
enum Failure {
  /** The budget is spent. Slows the table down. */
  THROTTLED(Verdict.RETRY, Verdict.RETRY, Verdict.OUTCOME_UNKNOWN),
  /** Overloaded for a passing reason that a lower rate would not mend. */
  BUSY(Verdict.RETRY, Verdict.RETRY, Verdict.OUTCOME_UNKNOWN),
  /** No connection had room for it, or none was open. */
  NOT_SENT(Verdict.RETRY, Verdict.RETRY, Verdict.RETRY),
  /** Halves the requests in flight: with server-side retry, throttling looks like this. */
  TIMED_OUT(Verdict.RETRY, Verdict.OUTCOME_UNKNOWN, Verdict.OUTCOME_UNKNOWN),
  /** The connection was lost, or the service answered Unavailable, its 503. */
  CUT_OFF(Verdict.RETRY, Verdict.OUTCOME_UNKNOWN, Verdict.OUTCOME_UNKNOWN),
  /** One code serves for a passing conflict and for a row that will never fit. */
  FAULT(Verdict.RETRY_A_FEW_TIMES, Verdict.OUTCOME_UNKNOWN, Verdict.OUTCOME_UNKNOWN),
  /** The statement or the session is at fault. */
  REJECTED(Verdict.RETHROW, Verdict.RETHROW, Verdict.RETHROW);

  /** What to do next. */
  enum Verdict {
    /** Until the deadline. */
    RETRY,
    RETRY_A_FEW_TIMES,
    /** Fail, and say that the write may have been applied. */
    OUTCOME_UNKNOWN,
    /** Fail with the error as it is. */
    RETHROW
  }

  private static final Pattern UNSUPPORTED = Pattern.compile("(?i)not (supported|implemented)");

  /** The driver's words for Unavailable, a timeout or a failure in answer to a PREPARE. */
  private static final String ODD_FOR_PREPARE = "Unexpected server error for a PREPARE";

  private final Verdict repeatable;
  private final Verdict once;
  private final Verdict onceAcrossPartitions;

  Failure(Verdict repeatable, Verdict once, Verdict onceAcrossPartitions) {
    this.repeatable = repeatable;
    this.once = once;
    this.onceAcrossPartitions = onceAcrossPartitions;
  }

  Verdict verdict(Effect effect) {
    switch (effect) {
      case ONCE:
        return once;
      case ONCE_ACROSS_PARTITIONS:
        return onceAcrossPartitions;
      default:
        return repeatable;
    }
  }

  static Failure of(Throwable error) {
    String message = String.valueOf(error.getMessage());
    if (error instanceof OverloadedException) {
      return message.contains("transient service error") ? BUSY : THROTTLED;
    }
    if (error instanceof EmptyPageException) {
      return ((EmptyPageException) error).failure();
    }
    // The driver moves on to another node only with a read or with a request that it did not send.
    if (error instanceof AllNodesFailedException
        || error instanceof BusyConnectionException
        || error instanceof BootstrappingException
        || error instanceof RequestThrottlingException) {
      return NOT_SENT;
    }
    if (error instanceof DriverTimeoutException
        || error instanceof ReadTimeoutException
        || error instanceof WriteTimeoutException) {
      return TIMED_OUT;
    }
    if (error instanceof ClosedConnectionException
        || error instanceof HeartbeatException
        || error instanceof UnavailableException
        || error instanceof IOException
        || (error instanceof IllegalStateException && message.startsWith(ODD_FOR_PREPARE))) {
      return CUT_OFF;
    }
    if (error instanceof ServerError) {
      return UNSUPPORTED.matcher(message).find() ? REJECTED : FAULT;
    }
    return error instanceof WriteFailureException
            || error instanceof ReadFailureException
            || error instanceof TruncateException
        ? FAULT
        : REJECTED;
  }
}
