package dev.cosmoscassandra.retry.internal.cql;

/**
 * What follows if a request is sent again although its first attempt may have landed, or may still
 * land. Each is less safe than the one before it.
 */
public enum Repeatability {
  READ(""),

  /** Every attempt has the same timestamp, so two have the effect of one, in any order. */
  REPEATABLE(""),

  /** It replaces a list, so each attempt needs a later timestamp to remove the earlier one's. */
  WITH_LATER_TIMESTAMP("it replaces a list, and has been in doubt too many times"),

  DECLARED_UNSAFE("it is declared not to be idempotent"),
  CHANGING_VALUE("a function such as now() or uuid() would give another value"),
  CONDITIONAL("its condition could meet its own first attempt"),
  SCHEMA_CHANGE("a late attempt could undo later work"),
  LIST_WITH_OWN_TIME("a list that is written twice with one write time holds its elements twice"),
  ACCUMULATING("it changes a counter, adds to a list or uses a list's index");

  private final String reason;

  Repeatability(String reason) {
    this.reason = reason;
  }

  /** Whether it may be sent again after an attempt that may have been applied. */
  public boolean allowsRepeat() {
    return compareTo(WITH_LATER_TIMESTAMP) <= 0;
  }

  /** Whether running it again, as Spark's retry of a task does, leaves wrong data. */
  public boolean doublesData() {
    return compareTo(LIST_WITH_OWN_TIME) >= 0;
  }

  /** Why it is not sent again, as a clause. */
  public String reason() {
    return reason;
  }

  Repeatability orWorse(Repeatability other) {
    return compareTo(other) >= 0 ? this : other;
  }
}
