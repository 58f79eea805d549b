package dev.cosmoscassandra.retry.internal.call;

import java.time.Duration;

/**
 * How long an attempt that got no clear answer is taken to be able to land. Until then, overlapping
 * writes wait, and so do the end of the task and the closing of the session.
 *
 * <p>The service ends an operation within 5 s, but with server-side retry it may hold a request for
 * 60 s first. Both bounds shrink for a program that has asked for quick timeouts or a short
 * deadline.
 */
final class LateLanding {
  private static final double OPERATION_SECONDS = 5;
  private static final double HELD_SECONDS = 60 + OPERATION_SECONDS;

  private final double timeout;
  private final double deadline;

  /** A timeout of zero is none, as in the driver. */
  LateLanding(Duration timeout, Duration deadline) {
    this.timeout = timeout.isZero() ? Double.POSITIVE_INFINITY : timeout.toMillis() / 1e3;
    this.deadline = deadline.toMillis() / 1e3;
  }

  /** After this the attempt has timed out, and the request is sent again or fails. */
  double timeoutSeconds() {
    return timeout;
  }

  /** For how long its reply is listened for all the same, since a reply ends the doubt. */
  double listeningSeconds() {
    return Math.max(timeout, Math.min(10 * timeout, Math.min(HELD_SECONDS, deadline / 3)));
  }

  boolean listensPastTimeout() {
    return listeningSeconds() > timeout;
  }

  /** For how long it may land after a lost connection, an unclear error or the end of listening. */
  double settlingSeconds() {
    return Math.min(OPERATION_SECONDS, Math.min(timeout, deadline / 3));
  }
}
