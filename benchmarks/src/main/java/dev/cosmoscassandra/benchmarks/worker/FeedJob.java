package dev.cosmoscassandra.benchmarks.worker;

import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.sum;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.spark.connector.cql.CassandraConnector;
import dev.cosmoscassandra.benchmarks.report.Figure;
import java.io.File;
import java.nio.file.Files;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.commons.io.FileUtils;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.DataStreamReader;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;

/** Work on a table's change feed, with a checkpoint of its own. */
public interface FeedJob extends Job {
  String table();

  /** Runs the stream and returns what it measured. */
  double stream(DataStreamReader feed, SparkSession spark, File checkpoint) throws Exception;

  @Override
  default void run(SparkSession spark) throws Exception {
    measure(spark);
  }

  @Override
  default double measure(SparkSession spark) throws Exception {
    File checkpoint = Files.createTempDirectory("checkpoint").toFile();
    try {
      return stream(
          spark
              .readStream()
              .format("cosmos-cassandra-changefeed")
              .option("keyspace", KEYSPACE)
              .option("table", table()),
          spark,
          checkpoint);
    } finally {
      FileUtils.deleteQuietly(checkpoint);
    }
  }

  /**
   * Reads the ids below {@code rows} until it has caught up. Measures the checkpoint's largest
   * size.
   */
  record Backlog(String table, long rows, Map<String, String> options) implements FeedJob {
    @Override
    public double stream(DataStreamReader feed, SparkSession spark, File checkpoint)
        throws Exception {
      AtomicLong seen = new AtomicLong();
      AtomicLong idSum = new AtomicLong();
      AtomicLong largest = new AtomicLong();
      VoidFunction2<Dataset<Row>, Long> sink =
          (batch, id) -> {
            Row totals = batch.agg(count("payload"), sum("id")).first();
            seen.addAndGet(totals.getLong(0));
            idSum.addAndGet(totals.getLong(1));
            largest.accumulateAndGet(size(checkpoint), Math::max);
          };
      feed.options(options)
          .load()
          .writeStream()
          .option("checkpointLocation", checkpoint.toString())
          .foreachBatch(sink)
          .trigger(Trigger.AvailableNow())
          .start()
          .awaitTermination();
      if (seen.get() != rows || idSum.get() != rows * (rows - 1) / 2) {
        throw new IllegalStateException("Read the wrong rows: " + seen + " came back, of " + rows);
      }
      return (double) largest.get();
    }

    /** Files come and go meanwhile, and one that has gone has no length. */
    private static long size(File file) {
      long bytes = file.isFile() ? file.length() : 0;
      File[] children = file.listFiles();
      for (File child : children == null ? new File[0] : children) {
        bytes += size(child);
      }
      return bytes;
    }
  }

  /**
   * Writes a row every 1.3 s. Measures the median seconds from sending one to seeing it in the
   * sink.
   */
  record Latency(String table, int rows) implements FeedJob {
    @Override
    public double stream(DataStreamReader feed, SparkSession spark, File checkpoint)
        throws Exception {
      Map<Long, Double> delays = new ConcurrentHashMap<>();
      VoidFunction2<Dataset<Row>, Long> sink =
          (batch, id) ->
              batch
                  .collectAsList()
                  .forEach(
                      row ->
                          delays.put(
                              row.getLong(0),
                              (System.nanoTime() - Long.parseLong(row.getString(1))) / 1e9));
      StreamingQuery query =
          feed.load()
              .writeStream()
              .option("checkpointLocation", checkpoint.toString())
              .foreachBatch(sink)
              .trigger(Trigger.ProcessingTime(500))
              .start();
      try (CqlSession session = CassandraConnector.apply(spark.sparkContext()).openSession()) {
        for (long id = 0; id < rows; id++) {
          Thread.sleep(1300); // not a multiple of the trigger, so that writes fall anywhere in it
          session.execute(
              "INSERT INTO " + KEYSPACE + "." + table + " (id, payload) VALUES (?, ?)",
              id,
              Long.toString(System.nanoTime()));
        }
        query.processAllAvailable();
      } finally {
        query.stop();
      }
      if (delays.size() != rows) {
        throw new IllegalStateException(
            "Read the wrong rows: " + delays.size() + " came back, of " + rows);
      }
      return Figure.median(delays.values().stream().mapToDouble(delay -> delay).toArray());
    }
  }
}
