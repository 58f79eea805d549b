package dev.cosmoscassandra.retry.model;

import dev.cosmoscassandra.emulator.CqlError;
import java.util.List;
import java.util.stream.Collectors;

/**
 * One request of a history.
 *
 * @param writes one statement, or those of an unlogged batch, which are all on different rows
 * @param error the error that the mishap answers with, if it needs one
 */
record Step(
    int number,
    Account account,
    List<Write> writes,
    boolean spansPartitions,
    Form form,
    Mishap mishap,
    CqlError error,
    Then then) {
  /** How the statements are given to the session. */
  enum Form {
    PREPARED,
    SIMPLE,
    LITERAL
  }

  /** What the program does once it has submitted the request. */
  enum Then {
    GO_ON,
    AWAIT,
    /** Closes the session with whatever it has queued. The account's next step opens another. */
    CLOSE
  }

  boolean has(Write.Kind kind) {
    return writes.stream().anyMatch(write -> write.kind() == kind);
  }

  boolean isRepeatable() {
    return writes.stream().allMatch(write -> write.kind() == Write.Kind.REPEATABLE);
  }

  @Override
  public String toString() {
    String text = writes.stream().map(Write::withLiterals).collect(Collectors.joining("; "));
    return "%2d %s %-8s %-5s %s"
        .formatted(number, account, form, then, writes.size() > 1 ? "BATCH " + text : text);
  }
}
