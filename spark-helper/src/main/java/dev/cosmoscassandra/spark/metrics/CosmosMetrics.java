package dev.cosmoscassandra.spark.metrics;

import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.retry.internal.pace.Usage;
import dev.cosmoscassandra.spark.internal.metrics.TableUsage;
import dev.cosmoscassandra.spark.internal.plugin.DriverSide;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The running application's usage of Cosmos, since it started or since {@link #reset}. The figures
 * include every finished task, and running ones up to a quarter of a second ago.
 *
 * <p>Call it on Spark's driver, from any thread. Without the plugin, every method throws {@link
 * IllegalStateException}.
 */
public final class CosmosMetrics {
  private CosmosMetrics() {}

  /** Every table that was used, by name. */
  public static List<TableMetrics> tables() {
    return DriverSide.usage().tables().stream().map(TableMetrics::new).collect(Collectors.toList());
  }

  /**
   * One table; all zeros if it was not used.
   *
   * @throws IllegalArgumentException if two accounts have a table of this name: use {@link #tables}
   */
  public static TableMetrics table(String keyspace, String table) {
    TableName name = new TableName(keyspace, table);
    return new TableMetrics(
        DriverSide.usage().tables().stream()
            .filter(usage -> usage.table().equals(name))
            .reduce(
                (one, other) -> {
                  throw new IllegalArgumentException(
                      "Cannot tell "
                          + name
                          + " at "
                          + one.account()
                          + " from the one at "
                          + other.account()
                          + ": use CosmosMetrics.tables()");
                })
            .orElseGet(() -> new TableUsage("", name, Usage.NONE, 0, 0)));
  }

  /** Each table's figures and advice, as text to print. */
  public static String summary() {
    List<TableMetrics> tables = tables();
    return tables.isEmpty()
        ? "No table has been read or written."
        : tables.stream()
            .map(table -> table + "\n  " + table.advice())
            .collect(Collectors.joining("\n"));
  }

  /**
   * Starts these figures from zero, say before a notebook's cell. Spark's metrics keep counting.
   */
  public static void reset() {
    DriverSide.usage().reset();
  }
}
