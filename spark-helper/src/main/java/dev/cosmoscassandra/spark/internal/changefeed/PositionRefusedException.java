package dev.cosmoscassandra.spark.internal.changefeed;

/** The service does not know a checkpoint's position, which is from another table. */
public final class PositionRefusedException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  PositionRefusedException(String message, Throwable cause) {
    super(message, cause);
  }
}
