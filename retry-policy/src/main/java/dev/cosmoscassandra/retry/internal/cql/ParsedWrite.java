package dev.cosmoscassandra.retry.internal.cql;

import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.retry.internal.cql.ColumnChange.Operation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * One INSERT, UPDATE or DELETE, as far as its text tells. The server judges whether it is valid.
 */
final class ParsedWrite {
  private static final Pattern CHANGING_FUNCTION =
      Pattern.compile("now|uuid|current_?(timestamp|date|time|timeuuid)");

  final TableName table;

  /** The columns that an INSERT lists, or that a WHERE clause compares by {@code =}. */
  final Map<String, Term> equalities = new HashMap<>();

  final List<ColumnChange> changes = new ArrayList<>();
  final boolean insert;
  final boolean json;
  final boolean conditional;
  final boolean hasOwnTime;
  final boolean hasIn;
  final boolean callsChangingFunction;

  /** Reads the tokens from the verb at {@code from} up to {@code to}. */
  ParsedWrite(CqlTokens tokens, int from, int to, String keyspace) {
    String verb = tokens.get(from);
    insert = verb.equals("insert");
    int name = verb.equals("update") ? from + 1 : tokens.find(from, to, "into", "from") + 1;
    int afterName = name + (tokens.get(name + 1).equals(".") ? 3 : 1);
    int where = tokens.find(afterName, to, "where");
    int condition = tokens.find(afterName, to, "if");
    int using = tokens.find(afterName, to, "using");
    int afterUsing = tokens.find(using, to, "set", "where");

    table = ParsedStatement.tableAt(tokens, name, keyspace);
    json = insert && tokens.get(afterName).equals("json");
    conditional = condition < to;
    hasOwnTime = tokens.find(using, afterUsing, "timestamp") < afterUsing;
    hasIn = tokens.find(where, condition, "in") < condition;
    callsChangingFunction =
        IntStream.range(afterName, to)
            .anyMatch(
                i ->
                    tokens.get(i + 1).equals("(")
                        && CHANGING_FUNCTION.matcher(tokens.get(i)).matches());

    if (insert && !json) {
      readValues(tokens, afterName, to);
    } else if (verb.equals("update")) {
      readAssignments(tokens, tokens.find(afterName, where, "set") + 1, where);
    } else if (verb.equals("delete")) {
      readDeletedElements(tokens, from + 1, name - 1);
    }
    readEqualities(tokens, where + 1, condition);
  }

  private void readValues(CqlTokens tokens, int open, int to) {
    int columnsEnd = tokens.find(open + 1, to, ")");
    int value = columnsEnd + 3; // past ") VALUES ("
    for (int column = open + 1; column < columnsEnd && value < to; column += 2) {
      int end = tokens.find(value, to, ",", ")");
      Term term = tokens.term(value, end);
      equalities.put(tokens.name(column), term);
      changes.add(new ColumnChange(tokens.name(column), Operation.ASSIGN, term));
      value = end + 1;
    }
  }

  private void readAssignments(CqlTokens tokens, int from, int to) {
    int start = from;
    while (start < to) {
      int end = tokens.find(start, to, ",");
      changes.add(assignment(tokens, start, end));
      start = end + 1;
    }
  }

  private static ColumnChange assignment(CqlTokens tokens, int from, int to) {
    String column = tokens.name(from);
    int equals = tokens.find(from, to, "=");
    if (tokens.get(from + 1).equals("[")) {
      return new ColumnChange(column, Operation.ELEMENT, tokens.term(from + 2, equals - 1));
    } else if (isSign(tokens.get(equals - 1))) {
      return new ColumnChange(column, signed(tokens.get(equals - 1)), tokens.term(equals + 1, to));
    } else if (tokens.name(equals + 1).equals(column) && isSign(tokens.get(equals + 2))) {
      return new ColumnChange(column, signed(tokens.get(equals + 2)), tokens.term(equals + 3, to));
    } else if (tokens.name(to - 1).equals(column) && tokens.get(to - 2).equals("+")) {
      return new ColumnChange(column, Operation.ADD, tokens.term(equals + 1, to - 2));
    }
    return new ColumnChange(column, Operation.ASSIGN, tokens.term(equals + 1, to));
  }

  private void readDeletedElements(CqlTokens tokens, int from, int to) {
    int start = from;
    while (start < to) {
      int end = tokens.find(start, to, ",");
      if (tokens.get(start + 1).equals("[")) {
        changes.add(
            new ColumnChange(
                tokens.name(start), Operation.ELEMENT, tokens.term(start + 2, end - 1)));
      }
      start = end + 1;
    }
  }

  private void readEqualities(CqlTokens tokens, int from, int to) {
    int start = from;
    while (start < to) {
      int end = tokens.find(start, to, "and");
      if (tokens.get(start + 1).equals("=")) {
        equalities.put(tokens.name(start), tokens.term(start + 2, end));
      }
      start = end + 1;
    }
  }

  private static boolean isSign(String token) {
    return token.equals("+") || token.equals("-");
  }

  private static Operation signed(String sign) {
    return sign.equals("+") ? Operation.ADD : Operation.SUBTRACT;
  }
}
