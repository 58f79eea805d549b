package dev.cosmoscassandra.emulator.internal.cql;

import java.util.Set;

/** A table's name as stored, without quotes. A part that does not apply is empty. */
public record TableName(String keyspace, String table) {
  public static final TableName NONE = new TableName("", "");

  private static final Set<String> SYSTEM_KEYSPACES =
      Set.of(
          "system",
          "system_auth",
          "system_cosmos",
          "system_cosmos_internal",
          "system_distributed",
          "system_schema",
          "system_traces",
          "system_views",
          "system_virtual_schema");

  public boolean isKeyspace() {
    return table.isEmpty();
  }

  /** Whether this names a table that draws on a budget. */
  public boolean isUserTable() {
    return !keyspace.isEmpty() && !table.isEmpty() && !SYSTEM_KEYSPACES.contains(keyspace);
  }

  @Override
  public String toString() {
    return isKeyspace() ? keyspace : keyspace + "." + table;
  }
}
