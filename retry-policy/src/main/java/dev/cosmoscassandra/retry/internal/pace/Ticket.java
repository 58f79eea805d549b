package dev.cosmoscassandra.retry.internal.pace;

/** One attempt's place with a {@link Pacer}, from the queue to the reply. */
public abstract class Ticket {
  final boolean read;
  final int statements;
  final int keyHash;
  final boolean retry;

  // Set by the pacer, under its lock, when the turn comes.
  double sentAt;
  double estimate;

  /**
   * Describes the attempt.
   *
   * @param statements how many the request holds: 1, or a batch's size
   * @param keyHash a hash of the partition key, or 0 if it is unknown
   * @param retry whether it has been sent before, and so goes ahead of new requests
   */
  protected Ticket(boolean read, int statements, int keyHash, boolean retry) {
    this.read = read;
    this.statements = Math.max(1, statements);
    this.keyHash = keyHash;
    this.retry = retry;
  }

  /** Whether to drop it unsent. Called under the pacer's lock. */
  protected abstract boolean isAbandoned();

  /** Sends it, without blocking or throwing. Exactly one outcome must then reach the pacer. */
  protected abstract void send();
}
