package dev.cosmoscassandra.benchmarks.worker;

import dev.cosmoscassandra.spark.mirror.CosmosMirror;
import java.nio.file.Path;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** One step of comparing a table with its mirror. Measures its seconds. */
public record MirrorJob(String table, long rows, int payloadBytes, String folder, Step step)
    implements Job {
  /** What the application needs. */
  public static final Map<String, String> SETTINGS =
      Map.of(
          "spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension",
          "spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog",
          "spark.databricks.delta.snapshotPartitions", "2");

  /**
   * The aggregate reads every byte of every row, and its time includes opening the table or mirror.
   */
  public enum Step {
    CATCH_UP,
    AGGREGATE_TABLE,
    AGGREGATE_MIRROR
  }

  @Override
  public void run(SparkSession spark) {
    CosmosMirror mirror =
        CosmosMirror.of(
            spark,
            KEYSPACE,
            table,
            Path.of(System.getProperty("java.io.tmpdir"), folder).toString());
    switch (step) {
      case CATCH_UP -> mirror.catchUp();
      case AGGREGATE_TABLE ->
          aggregate(
              spark
                  .read()
                  .format(FORMAT)
                  .option("keyspace", KEYSPACE)
                  .option("table", table)
                  .load());
      case AGGREGATE_MIRROR -> aggregate(mirror.load());
    }
  }

  @Override
  public double measure(SparkSession spark) {
    long start = System.nanoTime();
    run(spark);
    return (System.nanoTime() - start) / 1e9;
  }

  private void aggregate(Dataset<Row> data) {
    Row totals = data.selectExpr("sum(octet_length(payload))", "sum(id)").first();
    if (totals.getLong(0) != rows * payloadBytes || totals.getLong(1) != rows * (rows - 1) / 2) {
      throw new IllegalStateException("Read the wrong rows: " + totals);
    }
  }
}
