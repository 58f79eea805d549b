package dev.cosmoscassandra.emulator.internal.cql;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Takes the service's own options out of DDL, and leaves a statement that Cassandra accepts. */
final class DdlParser {
  private static final String ONE_REPLICA =
      "replication = {'class': 'SimpleStrategy', 'replication_factor': 1}";

  // Restates a default, so that Cassandra still checks that the table exists.
  private static final String NO_CHANGE = "crc_check_chance = 1.0";

  private final Tokens tokens;
  private final String keyspace;
  private final Map<String, String> serviceOptions = new HashMap<>();
  private final List<String> backendOptions = new ArrayList<>();

  DdlParser(Tokens tokens, String keyspace) {
    this.tokens = tokens;
    this.keyspace = keyspace;
  }

  Statement.Ddl parse() {
    boolean onKeyspace = tokens.is(1, "keyspace") || tokens.is(1, "schema");
    boolean onTable = tokens.is(1, "table") || tokens.is(1, "columnfamily");
    if (tokens.is(0, "truncate")) {
      return unchanged(tokens.tableName(onTable ? 2 : 1, keyspace), Statement.Action.OTHER);
    } else if (!onKeyspace && !onTable) {
      return unchanged(TableName.NONE, Statement.Action.OTHER);
    }
    Statement.Action action = Statement.Action.valueOf(tokens.text(0).toUpperCase(Locale.ROOT));
    int name = tokens.is(2, "if", "not", "exists") ? 5 : tokens.is(2, "if", "exists") ? 4 : 2;
    TableName target =
        onKeyspace ? new TableName(tokens.text(name), "") : tokens.tableName(name, keyspace);
    int with = tokens.find("with", name, tokens.size());
    if (with == tokens.size() && !(onKeyspace && action == Statement.Action.CREATE)) {
      return unchanged(target, action);
    }
    readOptions(with, onKeyspace);
    if (onKeyspace) {
      backendOptions.add(ONE_REPLICA);
    } else if (backendOptions.isEmpty()) {
      backendOptions.add(NO_CHANGE);
    }
    String backendCql = tokens.source(0, with) + " WITH " + String.join(" AND ", backendOptions);
    return new Statement.Ddl(tokens.cql(), target, action, backendCql, Map.copyOf(serviceOptions));
  }

  private Statement.Ddl unchanged(TableName target, Statement.Action action) {
    return new Statement.Ddl(tokens.cql(), target, action, tokens.cql(), Map.of());
  }

  /** Options are joined by AND, or by ", WITH" as in Microsoft's examples. */
  private void readOptions(int with, boolean onKeyspace) {
    int start = with + 1;
    for (int i = start; i <= tokens.size(); i++) {
      boolean comma = tokens.is(i, ",", "with");
      if (i == tokens.size() || (tokens.isOutsideBrackets(i) && (comma || tokens.is(i, "and")))) {
        readOption(start, i, onKeyspace);
        start = i + (comma ? 2 : 1);
      }
    }
  }

  private void readOption(int start, int end, boolean onKeyspace) {
    String name = tokens.text(start);
    if (name.startsWith("cosmosdb_") && tokens.is(start + 1, "=")) {
      serviceOptions.put(
          name, end == start + 3 ? tokens.text(start + 2) : tokens.source(start + 2, end));
    } else if (!(onKeyspace && name.equals("replication"))) {
      backendOptions.add(tokens.source(start, end));
    }
  }
}
