package dev.cosmoscassandra.emulator.internal.cql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A table's partition key, read from its CREATE TABLE. It finds the key in a simple statement, for
 * which Cassandra does not say where the key is.
 */
public final class PartitionKey {
  private static final int ABSENT = -1;

  private record Column(String name, String type) {}

  private final List<Column> columns = new ArrayList<>();

  /** Takes a CREATE TABLE that Cassandra has accepted. */
  public PartitionKey(String createTable) {
    Tokens tokens = new Tokens(createTable);
    List<Integer> definitions = items(tokens, tokens.find("(", 0, tokens.size()));
    List<Integer> names = new ArrayList<>();
    for (int start : definitions) {
      if (tokens.is(start, "primary", "key", "(")) {
        names.addAll(tokens.is(start + 3, "(") ? items(tokens, start + 3) : List.of(start + 3));
      } else if (tokens.is(start + 2, "primary", "key")) {
        names.add(start);
      }
    }
    for (int name : names) {
      int position = indexOf(tokens, definitions, tokens.text(name));
      String type = position == ABSENT ? "" : tokens.text(definitions.get(position) + 1);
      columns.add(new Column(tokens.text(name), type));
    }
  }

  /**
   * The value of each key column in an INSERT or a WHERE clause. Empty unless each is a bind
   * marker, or a literal of type text, int or bigint.
   */
  public List<ByteBuffer> valuesIn(
      String cql, Function<Statement.Term, @Nullable ByteBuffer> bound) {
    Tokens tokens = new Tokens(cql);
    List<ByteBuffer> values = new ArrayList<>();
    for (Column column : columns) {
      int at = tokens.is(0, "insert") ? inserted(tokens, column) : restricted(tokens, column);
      Statement.Term term = new StatementParser(tokens, "").term(at);
      ByteBuffer value = term.isLiteral() ? literal(tokens, at, column) : bound.apply(term);
      if (value == null) {
        return List.of();
      }
      values.add(value);
    }
    return values;
  }

  private static int inserted(Tokens tokens, Column column) {
    int position = indexOf(tokens, items(tokens, tokens.find("(", 0, tokens.size())), column.name);
    List<Integer> values = items(tokens, tokens.find("values", 0, tokens.size()) + 1);
    return position == ABSENT || position >= values.size() ? ABSENT : values.get(position);
  }

  private static int restricted(Tokens tokens, Column column) {
    for (int i = tokens.find("where", 0, tokens.size()); i < tokens.size(); i++) {
      if (tokens.isName(i) && tokens.text(i).equals(column.name) && tokens.is(i + 1, "=")) {
        return i + 2;
      }
    }
    return ABSENT;
  }

  private static @Nullable ByteBuffer literal(Tokens tokens, int at, Column column) {
    String text = tokens.text(at);
    try {
      return switch (column.type) {
        case "text", "varchar", "ascii" -> tokens.isString(at) ? UTF_8.encode(text) : null;
        case "int" -> ByteBuffer.allocate(Integer.BYTES).putInt(0, Integer.parseInt(text));
        case "bigint" -> ByteBuffer.allocate(Long.BYTES).putLong(0, Long.parseLong(text));
        default -> null;
      };
    } catch (NumberFormatException notANumber) {
      return null;
    }
  }

  /** Where each item starts in the list whose opening bracket is at {@code open}. */
  private static List<Integer> items(Tokens tokens, int open) {
    List<Integer> starts = new ArrayList<>(List.of(open + 1));
    int depth = tokens.depth(open) + 1;
    int inType = 0;
    for (int i = open + 1; tokens.depth(i) >= depth; i++) {
      inType += tokens.is(i, "<") ? 1 : tokens.is(i, ">") ? -1 : 0;
      if (inType == 0 && tokens.depth(i) == depth && tokens.is(i, ",")) {
        starts.add(i + 1);
      }
    }
    return starts;
  }

  private static int indexOf(Tokens tokens, List<Integer> starts, String name) {
    return starts.stream().map(tokens::text).toList().indexOf(name);
  }
}
