package dev.cosmoscassandra.retry.internal.call;

/** An empty page that counts as a failure, so that its request backs off and is sent again. */
final class EmptyPageException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final FailureKind failure;

  private EmptyPageException(String message, FailureKind failure) {
    super(message, null, false, false);
    this.failure = failure;
  }

  /** It resumes where it began: following it at once could spin for ever. */
  static EmptyPageException stalled() {
    return new EmptyPageException(
        "An empty page whose paging state had not moved", FailureKind.BUSY);
  }

  static EmptyPageException throttled() {
    return new EmptyPageException(
        "An empty change-feed page in mid-backlog", FailureKind.THROTTLED);
  }

  FailureKind failure() {
    return failure;
  }
}
