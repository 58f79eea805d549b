package dev.cosmoscassandra.emulator.internal.gateway;

/** A feed statement that cannot be served. The message goes to the client. */
final class InvalidFeedException extends Exception {
  private static final long serialVersionUID = 1;

  InvalidFeedException(String message) {
    super(message);
  }
}
