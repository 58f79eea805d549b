package dev.cosmoscassandra.retry.model;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * One statement, and what it does to the model.
 *
 * @param cql with a bind marker for each value, and with table names that lack their keyspace
 * @param writeTime the user's own, or zero
 * @param effect throws {@link IndexOutOfBoundsException} where Cassandra rejects a list index
 */
record Write(
    Kind kind, String cql, List<Object> values, long writeTime, Consumer<Contents> effect) {
  /** What the session promises for a statement whose first attempt is in doubt. */
  enum Kind {
    /** It is sent again, so it succeeds. */
    REPEATABLE,
    /** It is not, so its outcome can be unknown. */
    ONCE,
    /** Like {@code ONCE}, and it is rejected if the list is too short. */
    BY_INDEX,
    /** Like {@code ONCE}. */
    COUNTER,
    /** Like {@code ONCE}. */
    TRUNCATE
  }

  /** The statement with literals for its bind markers. */
  String withLiterals() {
    String text = cql;
    for (Object value : values) {
      String literal = value.toString().replace('=', ':');
      text =
          text.replaceFirst(
              "\\?", value instanceof Set ? literal.replace('[', '{').replace(']', '}') : literal);
    }
    return text;
  }
}
