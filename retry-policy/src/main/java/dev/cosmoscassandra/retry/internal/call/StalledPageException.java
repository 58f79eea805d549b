package dev.cosmoscassandra.retry.internal.call;

/** An empty page that resumes where it began: following it at once could spin for ever. */
final class StalledPageException extends RuntimeException {
  private static final long serialVersionUID = 1;

  StalledPageException() {
    super("An empty page whose paging state had not moved", null, false, false);
  }
}
