package dev.cosmoscassandra.ambari.testing;

/** An error status with Ambari's message. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;
  final int status;

  Refusal(int status, String message) {
    super(message);
    this.status = status;
  }
}
