package dev.cosmoscassandra.benchmarks.worker;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.rpad;
import static org.apache.spark.sql.functions.sum;

import java.io.Serializable;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Work that is sent to a worker. Its table is {@code (id bigint PRIMARY KEY, payload text)}, unless
 * it says otherwise.
 */
public interface Job extends Serializable {
  String KEYSPACE = "bench";
  String FORMAT = "org.apache.spark.sql.cassandra";
  int PAYLOAD_BYTES = 100;

  /** Does the work, and throws if it fails or reads the wrong rows. */
  void run(SparkSession spark) throws Exception;

  /** Does the work, and returns a figure that only the worker can see, or NaN. */
  default double measure(SparkSession spark) throws Exception {
    run(spark);
    return Double.NaN;
  }

  /** The rows that the job leaves in its table. */
  default long rowsWritten() {
    return 0;
  }

  /** How the rows of a write are dealt to its tasks. */
  enum Layout {
    /** Eight equal partitions. */
    EVEN,
    /** Eight partitions, of which the first holds 80%. */
    SKEWED,
    /** A partition for each core, so that a short job is not mostly the start and end of tasks. */
    PER_CORE
  }

  /** Writes the ids from {@code first} on, with the connector's {@code options}. */
  record Write(String table, long first, long rows, Layout layout, Map<String, String> options)
      implements Job {
    public Write(String table, long rows, Layout layout) {
      this(table, 0, rows, layout, Map.of());
    }

    @Override
    public long rowsWritten() {
      return rows;
    }

    @Override
    public void run(SparkSession spark) {
      long end = first + rows;
      long split = first + rows * 4 / 5;
      Dataset<Long> ids =
          switch (layout) {
            case EVEN -> spark.range(first, end, 1, 8);
            case SKEWED -> spark.range(first, split, 1, 1).union(spark.range(split, end, 1, 7));
            case PER_CORE -> spark.range(first, end);
          };
      ids.withColumn("payload", rpad(col("id").cast("string"), PAYLOAD_BYTES, "x"))
          .write()
          .format(FORMAT)
          .options(options)
          .options(Map.of("keyspace", KEYSPACE, "table", table))
          .mode("append")
          .save();
    }
  }

  /** Reads a whole table, which holds the ids below {@code rows}. */
  record Scan(String table, long rows) implements Job {
    @Override
    public void run(SparkSession spark) {
      expect(read(spark, table), rows);
    }
  }

  /** Looks up each id below {@code rows}. The application needs {@link #SETTINGS}. */
  record DirectJoin(String table, long rows) implements Job {
    /** The connector plans a direct join only with its extensions. */
    public static final Map<String, String> SETTINGS =
        Map.of("spark.sql.extensions", "com.datastax.spark.connector.CassandraSparkExtensions");

    @Override
    public void run(SparkSession spark) {
      Dataset<Row> joined = spark.range(0, rows, 1, 8).join(read(spark, table), "id");
      if (!joined.queryExecution().sparkPlan().toString().contains("Cassandra Direct Join")) {
        throw new IllegalStateException("Spark did not plan a direct join");
      }
      expect(joined, rows);
    }
  }

  private static Dataset<Row> read(SparkSession spark, String table) {
    return spark
        .read()
        .format(FORMAT)
        .options(Map.of("keyspace", KEYSPACE, "table", table, "directJoinSetting", "on"))
        .load();
  }

  /** The sum of the ids tells a lost row that a repeated one would hide in the count. */
  private static void expect(Dataset<Row> read, long rows) {
    Row totals = read.agg(count("payload"), sum("id")).first();
    if (totals.getLong(0) != rows || totals.getLong(1) != rows * (rows - 1) / 2) {
      throw new IllegalStateException(
          "Read the wrong rows: " + totals.getLong(0) + " came back, of " + rows);
    }
  }
}
