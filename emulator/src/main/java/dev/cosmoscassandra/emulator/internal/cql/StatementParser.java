package dev.cosmoscassandra.emulator.internal.cql;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Classifies a statement. It relies only on reserved words, which cannot be unquoted names. */
final class StatementParser {
  private static final Set<String> FEED_FUNCTIONS =
      Set.of(Statement.Feed.START_TIME, Statement.Feed.FROM_START, Statement.Feed.RANGE);

  private final Tokens tokens;
  private final String keyspace;

  StatementParser(Tokens tokens, String keyspace) {
    this.tokens = tokens;
    this.keyspace = keyspace;
  }

  Statement parse() {
    if (startsWrite(0)) {
      return write(0, tokens.size(), tokens.cql());
    }
    return switch (tokens.text(0)) {
      case "select" -> select();
      case "begin" -> batch();
      case "create", "alter", "drop", "truncate" -> new DdlParser(tokens, keyspace).parse();
      default -> new Statement.Other(tokens.cql());
    };
  }

  private Statement select() {
    int from = tokens.find("from", 1, tokens.size());
    TableName table = tokens.tableName(from + 1, keyspace);
    if (table.equals(Statement.Feed.RANGES)
        || IntStream.range(from, tokens.size()).anyMatch(this::isFeedFunction)) {
      int afterTable = from + (tokens.is(from + 2, ".") ? 4 : 2);
      return new Statement.Feed(
          tokens.cql(), table, tokens.source(1, from), equalities(afterTable));
    }
    Statement.Term lower = null;
    Statement.Term upper = null;
    for (int i = from; i < tokens.size(); i++) {
      if (tokens.is(i, "token", "(")) {
        int operator = tokens.find(")", i, tokens.size()) + 1;
        Statement.Term bound = term(operator + (tokens.is(operator + 1, "=") ? 2 : 1));
        if (tokens.is(operator, ">") || tokens.is(operator, "=")) {
          lower = bound;
        }
        if (tokens.is(operator, "<") || tokens.is(operator, "=")) {
          upper = bound;
        }
      }
    }
    List<String> selectors = IntStream.range(1, from).mapToObj(tokens::text).toList();
    boolean scan =
        lower != null
            || upper != null
            || tokens.find("where", from, tokens.size()) == tokens.size();
    return new Statement.Select(tokens.cql(), table, selectors, lower, upper, scan);
  }

  private boolean isFeedFunction(int index) {
    return tokens.is(index + 1, "(", ")") && FEED_FUNCTIONS.contains(tokens.text(index) + "()");
  }

  /** Reads {@code WHERE a = x AND f() = y} to the end of the statement, or else nothing. */
  private Map<String, Statement.Term> equalities(int start) {
    Map<String, Statement.Term> conditions = new LinkedHashMap<>();
    int at = start;
    while (tokens.is(at, at == start ? "where" : "and")) {
      boolean function = tokens.is(at + 2, "(", ")");
      String name = tokens.text(at + 1) + (function ? "()" : "");
      int value = at + (function ? 5 : 3);
      if (!tokens.is(value - 1, "=") || conditions.put(name, term(value)) != null) {
        return Map.of();
      }
      at = value + (tokens.is(value, ":") ? 2 : 1);
    }
    return at == tokens.size() ? Collections.unmodifiableMap(conditions) : Map.of();
  }

  Statement.Term term(int index) {
    if (!isMarker(index)) {
      return new Statement.Term(tokens.text(index), Statement.Term.LITERAL);
    }
    int position = (int) IntStream.range(0, index).filter(this::isMarker).count();
    return new Statement.Term(tokens.is(index, ":") ? tokens.text(index + 1) : "", position);
  }

  // In a map or UDT literal a colon follows a key; a marker's colon follows an operator.
  private boolean isMarker(int index) {
    return tokens.is(index, "?")
        || (tokens.is(index, ":")
            && (tokens.isOutsideBrackets(index)
                || Stream.of("(", "[", "{", ",", ":")
                    .anyMatch(before -> tokens.is(index - 1, before))));
  }

  private Statement batch() {
    int[] starts = IntStream.range(0, tokens.size()).filter(this::startsWrite).toArray();
    if (starts.length == 0) {
      return new Statement.Other(tokens.cql());
    }
    boolean sharedTimestamp = usesTimestamp(0, starts[0]);
    List<Statement.Write> writes = new ArrayList<>();
    for (int i = 0; i < starts.length; i++) {
      int end = i + 1 < starts.length ? starts[i + 1] : tokens.size();
      Statement.Write write = write(starts[i], end, tokens.source(starts[i], end));
      writes.add(
          sharedTimestamp
              ? new Statement.Write(write.cql(), write.table(), true, write.conditional())
              : write);
    }
    return new Statement.TextBatch(tokens.cql(), tokens.is(1, "batch"), List.copyOf(writes));
  }

  private boolean startsWrite(int index) {
    return tokens.is(index, "insert") || tokens.is(index, "update") || tokens.is(index, "delete");
  }

  private Statement.Write write(int start, int end, String cql) {
    int beforeName =
        tokens.is(start, "update")
            ? start
            : tokens.find(tokens.is(start, "insert") ? "into" : "from", start, end);
    return new Statement.Write(
        cql,
        tokens.tableName(beforeName + 1, keyspace),
        usesTimestamp(start, end),
        tokens.find("if", start, end) < end);
  }

  private boolean usesTimestamp(int start, int end) {
    int using = tokens.find("using", start, end);
    if (using == end) {
      return false;
    }
    int afterTtl = using + (tokens.is(using + 2, ":") ? 4 : 3);
    return tokens.is(using + 1, "timestamp") || tokens.is(afterTtl, "and", "timestamp");
  }
}
