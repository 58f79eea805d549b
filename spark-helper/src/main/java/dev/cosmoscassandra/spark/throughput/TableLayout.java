package dev.cosmoscassandra.spark.throughput;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * A table's columns and primary key. Immutable: each method returns a new layout. Names are used
 * exactly as given, so write them without quotes.
 *
 * <pre>{@code
 * TableLayout.of(orders.schema()).column("id", "uuid").partitionKey("customer").clusteringKey("id")
 * }</pre>
 */
public final class TableLayout {
  /** Each column's CQL type; empty while Spark's type has no counterpart. */
  private final Map<String, Optional<String>> columns;

  private final List<String> partitionKey;
  private final List<String> clusteringKey;

  private TableLayout(
      Map<String, Optional<String>> columns,
      List<String> partitionKey,
      List<String> clusteringKey) {
    this.columns = columns;
    this.partitionKey = partitionKey;
    this.clusteringKey = clusteringKey;
  }

  /** No columns yet. */
  public static TableLayout empty() {
    return of(new StructType());
  }

  /** The columns of a DataFrame, with no key yet. A struct needs a type from {@link #column}. */
  public static TableLayout of(StructType schema) {
    Map<String, Optional<String>> columns = new LinkedHashMap<>();
    for (StructField field : schema.fields()) {
      if (columns.containsKey(field.name())) {
        throw new IllegalArgumentException(
            "Cannot use a schema with two columns named " + quoted(field.name()) + ": rename one");
      }
      columns.put(field.name(), CqlTypes.of(field.dataType()));
    }
    return new TableLayout(columns, Collections.emptyList(), Collections.emptyList());
  }

  /**
   * Adds a column, or changes its type.
   *
   * @param cqlType such as {@code uuid}, {@code map<text, int>} or {@code frozen<address>}
   */
  public TableLayout column(String name, String cqlType) {
    String type = cqlType.trim();
    if (!CqlTypes.isType(type)) {
      throw new IllegalArgumentException(
          "Cannot give the column "
              + quoted(name)
              + " the type "
              + cqlType
              + ": give one CQL type, such as int or map<text, int>");
    }
    Map<String, Optional<String>> changed = new LinkedHashMap<>(columns);
    changed.put(name, Optional.of(type));
    return new TableLayout(changed, partitionKey, clusteringKey);
  }

  /** Adds a column to the partition key. Call it once for each, in order. */
  public TableLayout partitionKey(String column) {
    return new TableLayout(columns, extended(partitionKey, column), clusteringKey);
  }

  /** Adds a clustering column, in ascending order. Call it once for each, in order. */
  public TableLayout clusteringKey(String column) {
    return new TableLayout(columns, partitionKey, extended(clusteringKey, column));
  }

  /** What stands between the brackets of CREATE TABLE. */
  String definition() {
    if (partitionKey.isEmpty()) {
      throw new IllegalArgumentException(
          "Cannot create a table without a partition key: call partitionKey with one of "
              + columns.keySet());
    }
    StringJoiner parts = new StringJoiner(", ");
    columns.forEach(
        (name, type) -> {
          String cql = type.orElseThrow(() -> untyped(name));
          parts.add(quoted(name) + " " + (isKey(name) ? CqlTypes.frozenIfCollection(cql) : cql));
        });
    String clustering = clusteringKey.isEmpty() ? "" : ", " + listed(clusteringKey);
    return parts.add("PRIMARY KEY ((" + listed(partitionKey) + ")" + clustering + ")").toString();
  }

  private List<String> extended(List<String> key, String column) {
    if (isKey(column)) {
      throw new IllegalArgumentException(
          "Cannot use " + quoted(column) + " twice in the primary key");
    }
    List<String> longer = new ArrayList<>(key);
    longer.add(column);
    return longer;
  }

  private boolean isKey(String column) {
    return partitionKey.contains(column) || clusteringKey.contains(column);
  }

  private String listed(List<String> key) {
    for (String column : key) {
      if (!columns.containsKey(column)) {
        throw new IllegalArgumentException(
            "Cannot use " + quoted(column) + " as a key: the columns are " + columns.keySet());
      }
    }
    return key.stream().map(TableLayout::quoted).collect(Collectors.joining(", "));
  }

  private static IllegalArgumentException untyped(String column) {
    return new IllegalArgumentException(
        "Cannot choose a CQL type for the column "
            + quoted(column)
            + ": cast it, or name a type with column(name, cqlType)");
  }

  private static String quoted(String column) {
    return Target.quoted("column", column);
  }
}
