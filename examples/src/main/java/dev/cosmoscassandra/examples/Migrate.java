package dev.cosmoscassandra.examples;

import static dev.cosmoscassandra.examples.MigrationServer.KEYSPACE;
import static dev.cosmoscassandra.examples.MigrationServer.TABLE;
import static org.apache.spark.sql.functions.expr;

import dev.cosmoscassandra.spark.metrics.CosmosMetrics;
import dev.cosmoscassandra.spark.metrics.TableMetrics;
import java.util.List;
import java.util.Map;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;

/**
 * Copies a table from plain Cassandra to an account, and from there to a second account, while the
 * accounts throttle and fail. It runs only on the three servers that {@code examples/run} starts.
 */
public final class Migrate {
  private static final String CONNECTOR = "org.apache.spark.sql.cassandra";

  private Migrate() {}

  public static void main(String[] arguments) {
    Example.reportingFailure(
        () -> {
          SparkConf conf = new SparkConf();
          MigrationServer cassandra = MigrationServer.plainCassandra(conf);
          MigrationServer first = MigrationServer.firstAccount(conf);
          MigrationServer second = MigrationServer.secondAccount(conf);
          try (SparkSession spark = SparkSession.builder().getOrCreate()) {
            run(spark, cassandra, first, second);
          }
        });
  }

  /** The whole of a migration. The options in {@code from} and {@code to} each name a server. */
  private static void copy(SparkSession spark, Map<String, String> from, Map<String, String> to) {
    spark
        .read()
        .format(CONNECTOR)
        .options(from)
        .option("keyspace", KEYSPACE)
        .option("table", TABLE)
        .load()
        // Every order has a status, so that cell speaks for the row. A TTL of 0 means none.
        .selectExpr("*", "writetime(status) AS written", "coalesce(ttl(status), 0) AS expires")
        // The connector reads a null frozen list as empty. Its missing write time gives it away.
        .withColumn("items", expr("if(writetime(items) IS NULL, NULL, items)"))
        .write()
        .format(CONNECTOR)
        .options(to)
        .option("keyspace", KEYSPACE)
        .option("table", TABLE)
        .option("writetime", "written")
        .option("ttl", "expires")
        .option("confirm.truncate", true)
        .mode("overwrite")
        .save();
  }

  private static void run(
      SparkSession spark,
      MigrationServer cassandra,
      MigrationServer first,
      MigrationServer second) {
    cassandra.createOrders();
    first.createStaleOrders(spark);
    second.createStaleOrders(spark);
    TableSnapshot original = cassandra.snapshot();
    System.out.printf(
        "Plain Cassandra holds %d orders, %d with a TTL. The accounts hold %d and %d stale rows.%n",
        original.size(), original.rowsWithTtl(), first.snapshot().size(), second.snapshot().size());

    copyAndReport(spark, cassandra, first);
    verify(first, original);
    copyAndReport(spark, first, second);
    verify(second, original);
    verify(cassandra, original);
    verify(first, original);
    System.out.println("The copies are exact, and their sources are untouched.");
  }

  private static void copyAndReport(SparkSession spark, MigrationServer from, MigrationServer to) {
    System.out.println("Copying from " + from + " to " + to + ":");
    CosmosMetrics.reset();
    long start = System.nanoTime();
    copy(spark, from.options(), to.options());

    List<TableMetrics> tables = CosmosMetrics.tables();
    long throttles = tables.stream().mapToLong(TableMetrics::throttles).sum();
    long retries = tables.stream().mapToLong(TableMetrics::retries).sum();
    System.out.printf(
        "  %.0f s, %,d requests, %,d retries: %,d after a throttle and %,d after a fault%n",
        (System.nanoTime() - start) / 1e9,
        tables.stream().mapToLong(TableMetrics::requests).sum(),
        retries,
        throttles,
        retries - throttles);
    if (throttles == 0 || retries <= throttles) {
      throw new IllegalStateException("The copy should have met both throttling and faults");
    }
  }

  private static void verify(MigrationServer server, TableSnapshot original) {
    TableSnapshot now = server.snapshot();
    List<String> differences = now.differencesFrom(original);
    if (!differences.isEmpty()) {
      throw new IllegalStateException(
          String.format(
              "%d rows are wrong in %s. The first: %s",
              differences.size(), server, differences.get(0)));
    }
    System.out.printf(
        "Checked %s: %d rows, with the original values, write times and TTLs.%n",
        server, now.size());
  }
}
