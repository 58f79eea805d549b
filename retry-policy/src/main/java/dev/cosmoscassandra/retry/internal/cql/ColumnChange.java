package dev.cosmoscassandra.retry.internal.cql;

import com.datastax.oss.driver.api.core.type.DataType;
import com.datastax.oss.driver.api.core.type.DataTypes;
import com.datastax.oss.driver.api.core.type.ListType;
import com.datastax.oss.driver.api.core.type.MapType;
import com.datastax.oss.driver.api.core.type.SetType;
import org.jspecify.annotations.Nullable;

/** What a write does to one column, and so whether it may land twice. */
final class ColumnChange {
  enum Operation {
    /** {@code c = v}, or a column of an INSERT. */
    ASSIGN,
    /** {@code c = c + v}, {@code c = v + c} or {@code c += v}. */
    ADD,
    /** {@code c = c - v} or {@code c -= v}. */
    SUBTRACT,
    /** Sets or deletes {@code c[k]}. */
    ELEMENT
  }

  private final String column;
  private final Operation operation;
  private final Term value;

  /** For an element, the value is its key or index. */
  ColumnChange(String column, Operation operation, Term value) {
    this.column = column;
    this.operation = operation;
    this.value = value;
  }

  String column() {
    return column;
  }

  boolean isTypedLikeItsValue() {
    return operation != Operation.ELEMENT;
  }

  Term value() {
    return value;
  }

  /**
   * Whether a second landing would change the column again: true of a counter, of adding to a list,
   * and of a list's index, which means another element once the list has changed.
   *
   * @param type the column's; if it is unknown, the worst that the text allows is assumed
   */
  boolean accumulates(@Nullable DataType type) {
    switch (operation) {
      case ADD:
        return type == null
            ? !isLiteral("{")
            : !(type instanceof SetType || type instanceof MapType);
      case SUBTRACT:
        return type == null ? !isLiteral("{") && !isLiteral("[") : type.equals(DataTypes.COUNTER);
      case ELEMENT:
        return type == null ? !isLiteral("'") : type instanceof ListType;
      default:
        return false;
    }
  }

  /**
   * Whether it replaces a list that is not frozen. The server gives each element a new cell, and
   * removes only cells with an older timestamp, so two landings with one timestamp double the list.
   */
  boolean overwritesList(@Nullable DataType type) {
    return operation == Operation.ASSIGN
        && (type == null ? value.isMarker() || isLiteral("[") : isOpenList(type));
  }

  static boolean isOpenList(DataType type) {
    return type instanceof ListType && !((ListType) type).isFrozen();
  }

  private boolean isLiteral(String start) {
    return !value.isMarker() && value.text().startsWith(start);
  }
}
