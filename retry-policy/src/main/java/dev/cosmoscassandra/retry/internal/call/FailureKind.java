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
import dev.cosmoscassandra.retry.internal.cql.Repeatability;
import java.io.IOException;
import java.util.regex.Pattern;

/** The table of decisions: each kind of error, what it says of the attempt, and what follows. */
enum FailureKind {
  /** The budget is spent. Slows the table down. */
  THROTTLED(Fate.CUT_SHORT, Verdict.RETRY),

  /** Overloaded for a passing reason that a lower rate would not mend. */
  BUSY(Fate.CUT_SHORT, Verdict.RETRY),

  /** No connection had room for it, or none was open. */
  NOT_SENT(Fate.NOT_APPLIED, Verdict.RETRY),

  /** Halves the requests in flight: with server-side retry, throttling looks like this. */
  TIMED_OUT(Fate.IN_DOUBT, Verdict.RETRY),

  /** The connection was lost, or the service answered Unavailable, its 503. */
  CUT_OFF(Fate.IN_DOUBT, Verdict.RETRY),

  /** One code serves for a passing conflict and for a row that will never fit. */
  FAULT(Fate.IN_DOUBT, Verdict.RETRY_A_FEW_TIMES),

  /** The statement or the session is at fault. */
  REJECTED(Fate.NOT_APPLIED, Verdict.RETHROW);

  /** What has become of a write that was answered so. */
  private enum Fate {
    NOT_APPLIED,
    /** Not applied within a partition, but perhaps to some partitions of several. */
    CUT_SHORT,
    /** It may have landed, and it may still. */
    IN_DOUBT
  }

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

  private final Fate fate;
  private final Verdict whenSafe;

  FailureKind(Fate fate, Verdict whenSafe) {
    this.fate = fate;
    this.whenSafe = whenSafe;
  }

  boolean mayLandLate() {
    return fate == Fate.IN_DOUBT;
  }

  boolean mayHaveApplied(boolean spansPartitions) {
    return fate == Fate.IN_DOUBT || (fate == Fate.CUT_SHORT && spansPartitions);
  }

  Verdict verdict(Repeatability repeatability, boolean spansPartitions) {
    return mayHaveApplied(spansPartitions) && !repeatability.allowsRepeat()
        ? Verdict.OUTCOME_UNKNOWN
        : whenSafe;
  }

  static FailureKind of(Throwable error) {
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
