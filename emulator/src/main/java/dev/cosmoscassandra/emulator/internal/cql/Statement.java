package dev.cosmoscassandra.emulator.internal.cql;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the gateway knows about a statement's text. */
public sealed interface Statement {
  String cql();

  TableName table();

  /** Never fails: what it cannot read is {@link Other}, and Cassandra reports the mistake. */
  static Statement parse(String cql, String currentKeyspace) {
    return new StatementParser(new Tokens(cql), currentKeyspace).parse();
  }

  /**
   * A SELECT.
   *
   * @param selectors the words and symbols between SELECT and FROM
   * @param lower the bound in {@code token(...) > lower}
   * @param upper the bound in {@code token(...) <= upper}
   * @param scan whether it reads a token range or has no WHERE clause
   */
  record Select(
      String cql,
      TableName table,
      List<String> selectors,
      @Nullable Term lower,
      @Nullable Term upper,
      boolean scan)
      implements Statement {}

  /**
   * A SELECT from a table's change feed, or from the list of feed ranges.
   *
   * @param selection the text between SELECT and FROM
   * @param conditions the equalities in their order; empty if anything else follows the table
   */
  record Feed(String cql, TableName table, String selection, Map<String, Term> conditions)
      implements Statement {
    public static final String START_TIME = "cosmos_changefeed_start_time()";
    public static final String FROM_START = "cosmos_changefeed_from_start()";
    public static final String RANGE = "cosmos_feedrange()";
    public static final String KEYSPACE_NAME = "keyspace_name";
    public static final String TABLE_NAME = "table_name";

    static final TableName RANGES = new TableName("system_cosmos", "feedranges");

    public boolean listsRanges() {
      return table.equals(RANGES);
    }
  }

  /** An INSERT, UPDATE or DELETE. */
  record Write(String cql, TableName table, boolean usingTimestamp, boolean conditional)
      implements Statement {}

  /** A batch written as text, with at least one statement. */
  record TextBatch(String cql, boolean logged, List<Write> writes) implements Statement {
    @Override
    public TableName table() {
      return writes.get(0).table();
    }
  }

  /**
   * A schema change or TRUNCATE.
   *
   * @param backendCql the statement in a form that Cassandra accepts
   * @param options the {@code cosmosdb_*} options that were taken out of it
   */
  record Ddl(
      String cql, TableName table, Action action, String backendCql, Map<String, String> options)
      implements Statement {}

  /** USE, DESCRIBE, or text that is not CQL. */
  record Other(String cql) implements Statement {
    @Override
    public TableName table() {
      return TableName.NONE;
    }
  }

  /** What DDL does to a keyspace or table. DDL on anything else is {@code OTHER}. */
  enum Action {
    CREATE,
    ALTER,
    DROP,
    OTHER
  }

  /** A literal, or the bind marker at {@code position} whose name, if it has one, is the text. */
  record Term(String text, int position) {
    static final int LITERAL = -1;

    public boolean isLiteral() {
      return position == LITERAL;
    }
  }
}
