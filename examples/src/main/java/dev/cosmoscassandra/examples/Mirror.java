package dev.cosmoscassandra.examples;

import dev.cosmoscassandra.spark.metrics.CosmosMetrics;
import dev.cosmoscassandra.spark.mirror.CosmosMirror;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Mirrors a table to Delta Lake, changes it, catches up, and asks both the same question. */
public final class Mirror {
  private static final String TABLE = "orders";

  private Mirror() {}

  public static void main(String[] arguments) {
    Example.run(
        SparkSession.builder()
            .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
            .config(
                "spark.sql.catalog.spark_catalog",
                "org.apache.spark.sql.delta.catalog.DeltaCatalog")
            // Delta's default of 50 suits a cluster.
            .config("spark.databricks.delta.snapshotPartitions", 1),
        Mirror::run);
  }

  private static void run(SparkSession spark, ScratchKeyspace keyspace) throws Exception {
    String table =
        keyspace.createTable(
            TABLE, "id bigint PRIMARY KEY, shop bigint, cents bigint, notes text", 1000);
    keyspace.writer(orders(spark, 0, 400, 100), TABLE).save();
    CosmosMirror mirror = CosmosMirror.of(spark, keyspace.name(), TABLE, Example.temporaryFolder());
    mirror.catchUp();
    System.out.println("Loaded and mirrored 400 orders.");

    keyspace.writer(orders(spark, 380, 450, 250), TABLE).save();
    keyspace.execute("DELETE FROM " + keyspace.name() + "." + TABLE + " WHERE id IN (1, 2, 3)");
    mirror.catchUp();
    System.out.println(
        "Changed 20, added 50 and deleted 3. The mirror is fresh as of "
            + mirror.freshAsOf().get()
            + ".");
    System.out.println(
        "The feed has no deletes, so a reconcile removed " + mirror.reconcile() + " rows.");

    List<Row> fromTable = totals("table", spark.table(table), keyspace);
    List<Row> fromMirror = totals("mirror", mirror.load(), keyspace);
    Example.check("The mirror's answer", fromTable, fromMirror);
    System.out.println("The answers are equal: " + fromMirror);
  }

  private static Dataset<Row> orders(SparkSession spark, long from, long to, int cents) {
    return spark
        .range(from, to)
        .selectExpr(
            "id", "id % 3 AS shop", "id + " + cents + " AS cents", "repeat('n', 500) AS notes");
  }

  private static List<Row> totals(String where, Dataset<Row> orders, ScratchKeyspace keyspace) {
    double spent = CosmosMetrics.table(keyspace.name(), TABLE).requestUnits();
    long start = System.nanoTime();
    List<Row> totals = orders.groupBy("shop").sum("cents").orderBy("shop").collectAsList();
    System.out.printf(
        "Totals by shop from the %-6s  %4.1f s  %,5.0f RU%n",
        where,
        (System.nanoTime() - start) / 1e9,
        CosmosMetrics.table(keyspace.name(), TABLE).requestUnits() - spent);
    return totals;
  }
}
