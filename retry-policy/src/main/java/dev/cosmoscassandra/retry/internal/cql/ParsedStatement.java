package dev.cosmoscassandra.retry.internal.cql;

import dev.cosmoscassandra.retry.internal.TableName;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What the text of a statement says about it. Text that is not understood counts as a change to the
 * schema that must not be repeated.
 */
final class ParsedStatement {
  private static final Pattern SYSTEM_KEYSPACE =
      Pattern.compile(
          "system(_(schema|auth|distributed|traces|views|virtual_schema|cosmos|cosmos_internal))?");

  /** Stands in a scope for the definition of a keyspace or table, as opposed to its contents. */
  private static final Object DEFINITION = new Object();

  private final CqlTokens tokens;
  private final String keyspace;
  private final List<ParsedWrite> writes = new ArrayList<>(1);
  private final TableName table;
  private final boolean batchHasOwnTime;
  private final boolean changeFeed;

  /**
   * Reads a statement.
   *
   * @param keyspace the keyspace of a table that is named without one
   */
  ParsedStatement(String cql, String keyspace) {
    this.keyspace = keyspace;
    tokens = new CqlTokens(cql);
    changeFeed =
        tokens.contains("cosmos_changefeed_start_time")
            || tokens.contains("cosmos_changefeed_from_start");
    int size = tokens.size();
    int verb = tokens.find(0, size, "insert", "update", "delete");
    boolean batch = tokens.get(0).equals("begin");
    batchHasOwnTime = batch && tokens.find(0, verb, "timestamp") < verb;
    while (verb < size && (batch || verb == 0)) {
      writes.add(
          new ParsedWrite(
              tokens,
              verb,
              tokens.find(verb + 1, size, ";", "insert", "update", "delete", "apply"),
              keyspace));
      verb = tokens.find(verb + 1, size, "insert", "update", "delete");
    }
    int from = tokens.find(0, size, "from");
    if (isRead() && from < size) {
      table = tableAt(tokens, from + 1, keyspace);
    } else {
      table = writes.isEmpty() ? TableName.METADATA : writes.get(0).table;
    }
  }

  /** The table whose budget pays for it. */
  TableName table() {
    return table;
  }

  /** Whether it changes nothing that is stored. */
  boolean isRead() {
    String verb = tokens.get(0);
    return verb.equals("select")
        || verb.equals("describe")
        || verb.equals("desc")
        || verb.equals("use");
  }

  /** Whether it is a SELECT, which any region can answer. */
  boolean isSelect() {
    return tokens.get(0).equals("select");
  }

  boolean isChangeFeed() {
    return changeFeed;
  }

  /**
   * The value in the first {@code function(...) > value}, with {@code >=} counting as {@code >}.
   */
  @Nullable Term comparedWith(String function, String operator) {
    int size = tokens.size();
    int start = tokens.find(0, size, "where") + 1;
    while (start < size) {
      int end = tokens.find(start, size, "and", "allow", "limit", "per", "order", "group", ";");
      int at = tokens.find(start, end, operator);
      if (tokens.get(start).equals(function) && at < end) {
        return tokens.term(
            !operator.equals("=") && tokens.get(at + 1).equals("=") ? at + 2 : at + 1, end);
      }
      start = end + 1;
    }
    return null;
  }

  /**
   * Whether it sets the throughput of a table or keyspace, or drops one. An idle CREATE does
   * neither.
   */
  boolean changesThroughput() {
    String verb = tokens.get(0);
    boolean names =
        tokens.contains("cosmosdb_provisioned_throughput")
            || tokens.contains("cosmosdb_autoscale_max_throughput");
    return verb.equals("drop") || (names && !createsIfAbsent());
  }

  /** One for an INSERT, UPDATE or DELETE, several for a batch, and none for anything else. */
  List<ParsedWrite> writes() {
    return writes;
  }

  boolean batchHasOwnTime() {
    return batchHasOwnTime;
  }

  /**
   * For a statement that neither reads nor writes rows, whether it is a CREATE ... IF NOT EXISTS.
   * Any other, landing late, could undo what came after it.
   */
  boolean createsIfAbsent() {
    return tokens.get(0).equals("create") && tokens.contains("if");
  }

  /** For such a statement, what it may change, in the form of {@link RequestTraits#scopes}. */
  List<Object> schemaScope() {
    String verb = tokens.get(0);
    String kind = tokens.get(1);
    boolean ofTable = kind.equals("table") || kind.equals("columnfamily");
    int name = verb.equals("truncate") && !ofTable ? 1 : 2;
    if (tokens.get(name).equals("if")) {
      name += tokens.get(name + 1).equals("not") ? 3 : 2;
    }
    List<Object> scope = new ArrayList<>();
    if (kind.equals("keyspace")) {
      scope.add(tokens.name(name));
    } else if (ofTable || verb.equals("truncate")) {
      TableName named = tableAt(tokens, name, keyspace);
      scope.addAll(Arrays.asList(named.keyspace(), named.table()));
    }
    if (scope.isEmpty() || !(verb.equals("drop") || verb.equals("truncate"))) {
      scope.add(DEFINITION);
    }
    return scope;
  }

  static TableName tableAt(CqlTokens tokens, int index, String defaultKeyspace) {
    boolean qualified = tokens.get(index + 1).equals(".");
    String keyspace = qualified ? tokens.name(index) : defaultKeyspace;
    return SYSTEM_KEYSPACE.matcher(keyspace).matches()
        ? TableName.METADATA
        : new TableName(keyspace, tokens.name(qualified ? index + 2 : index));
  }
}
