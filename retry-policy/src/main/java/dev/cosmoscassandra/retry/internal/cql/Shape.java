package dev.cosmoscassandra.retry.internal.cql;

import dev.cosmoscassandra.retry.internal.TableName;
import java.util.regex.Pattern;

/**
 * What the text of a statement says about it. The server judges whether it is valid; text that is
 * not understood counts as a change to the metadata that must not be repeated.
 */
public final class Shape {
  private static final Pattern SYSTEM_KEYSPACE =
      Pattern.compile(
          "system(_(schema|auth|distributed|traces|views|virtual_schema|cosmos|cosmos_internal))?");
  private static final Pattern CHANGING_FUNCTION =
      Pattern.compile("now|uuid|current_?(timestamp|date|time|timeuuid)");

  private final TableName table;
  private final boolean read;
  private final boolean repeatable;
  private final boolean conditional;
  private final boolean manyPartitions;
  private final boolean changeFeed;

  /**
   * Inspects a statement.
   *
   * @param keyspace the keyspace of a table that is named without one
   */
  public Shape(String cql, String keyspace) {
    Tokens tokens = new Tokens(cql);
    boolean batch = tokens.get(0).equals("begin");
    int verb = batch ? firstWrite(tokens) : 0;
    int name = tableIndex(tokens, verb);
    table = name > 0 ? tableAt(tokens, name, keyspace) : TableName.METADATA;
    read = tokens.get(0).equals("select");
    conditional = name > 0 && tokens.contains("if");
    repeatable = read || (name > 0 ? !conditional && !accumulates(tokens) : isSafeDdl(tokens));
    manyPartitions = !conditional && (batch || tokens.contains("in"));
    changeFeed =
        tokens.contains("cosmos_changefeed_start_time")
            || tokens.contains("cosmos_changefeed_from_start");
  }

  /** The table whose budget pays for it. */
  public TableName table() {
    return table;
  }

  public boolean isRead() {
    return read;
  }

  /** Whether applying it twice has the effect and the result of applying it once. */
  public boolean isRepeatable() {
    return repeatable;
  }

  public boolean isConditional() {
    return conditional;
  }

  public boolean maySpanPartitions() {
    return manyPartitions;
  }

  public boolean isChangeFeed() {
    return changeFeed;
  }

  private static int firstWrite(Tokens tokens) {
    int index = 0;
    while (index < tokens.size() && !tokens.get(index).matches("insert|update|delete")) {
      index++;
    }
    return index;
  }

  /** Where the table's name starts, or 0 if the statement does not read or write rows. */
  private static int tableIndex(Tokens tokens, int verb) {
    switch (tokens.get(verb)) {
      case "insert":
        return verb + 2;
      case "update":
        return verb + 1;
      case "select":
      case "delete":
        return tokens.indexOf("from") + 1;
      default:
        return 0;
    }
  }

  private static TableName tableAt(Tokens tokens, int index, String defaultKeyspace) {
    boolean qualified = tokens.get(index + 1).equals(".");
    String keyspace = qualified ? tokens.name(index) : defaultKeyspace;
    return SYSTEM_KEYSPACE.matcher(keyspace).matches()
        ? TableName.METADATA
        : new TableName(keyspace, tokens.name(qualified ? index + 2 : index));
  }

  /** Finds counter updates, list appends, deletes by list index and values such as now(). */
  private static boolean accumulates(Tokens tokens) {
    boolean deleting = false;
    for (int i = 0; i < tokens.size(); i++) {
      String token = tokens.get(i);
      String next = tokens.get(i + 1);
      deleting = token.equals("delete") || (deleting && !token.equals("from"));
      // Adding or removing a {...} literal changes a set or a map, and may be repeated.
      boolean adds = token.equals("+") && !next.equals("{");
      boolean subtracts =
          token.equals("-")
              && !next.equals("{")
              && (next.equals("=")
                  || (tokens.get(i - 2).equals("=")
                      && tokens.name(i - 1).equals(tokens.name(i - 3))));
      if (adds
          || subtracts
          || (deleting && token.equals("["))
          || (next.equals("(") && CHANGING_FUNCTION.matcher(token).matches())) {
        return true;
      }
    }
    return false;
  }

  private static boolean isSafeDdl(Tokens tokens) {
    switch (tokens.get(0)) {
      case "create":
      case "drop":
        return tokens.contains("if");
      case "alter":
        return tokens.contains("with");
      case "truncate":
      case "use":
      case "describe":
      case "desc":
        return true;
      default:
        return false;
    }
  }
}
