package dev.cosmoscassandra.retry.internal;

import com.datastax.oss.driver.api.core.CqlIdentifier;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A keyspace and a table, spelt as the server stores them: with their case and without quotes. */
public final class TableName implements Serializable {
  /** Stands for schema changes, PREPARE and system tables, which draw on the account's budget. */
  public static final TableName METADATA = new TableName("", "");

  private static final long serialVersionUID = 1;

  private final String keyspace;
  private final String table;

  public TableName(String keyspace, String table) {
    this.keyspace = keyspace;
    this.table = table;
  }

  public String keyspace() {
    return keyspace;
  }

  public String table() {
    return table;
  }

  public boolean isMetadata() {
    return table.isEmpty();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TableName
        && keyspace.equals(((TableName) other).keyspace)
        && table.equals(((TableName) other).table);
  }

  @Override
  public int hashCode() {
    return 31 * keyspace.hashCode() + table.hashCode();
  }

  /** The name as CQL, quoted where it must be. */
  @Override
  public String toString() {
    return isMetadata() ? "the account's metadata" : quoted(keyspace) + "." + quoted(table);
  }

  private static String quoted(String name) {
    return name.isEmpty() ? "\"\"" : CqlIdentifier.fromInternal(name).asCql(true);
  }
}
