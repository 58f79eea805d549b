package dev.cosmoscassandra.spark.testing;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.DataStreamReader;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;

/** Short ways to read a feed in a test. */
public final class Feeds {
  private Feeds() {}

  public static DataStreamReader reader(SparkFixture cosmos, String table) {
    return reader(cosmos.spark(), cosmos, table);
  }

  public static DataStreamReader reader(SparkSession session, SparkFixture cosmos, String table) {
    return session
        .readStream()
        .format("cosmos-cassandra-changefeed")
        .option("keyspace", cosmos.keyspace())
        .option("table", table);
  }

  /** Sets a session to another account. */
  public static void aim(SparkSession session, CosmosEmulator account) {
    new Account.Emulated(account).settings().forEach(session.conf()::set);
  }

  /** A stream that adds its rows to a list. */
  public static DataStreamWriter<Row> into(
      List<List<Object>> rows, Dataset<Row> feed, Path checkpoint) {
    return feed.writeStream()
        .option("checkpointLocation", checkpoint.toString())
        .foreachBatch(
            (VoidFunction2<Dataset<Row>, Long>)
                (batch, id) -> rows.addAll(SparkFixture.collect(batch)));
  }

  /** Runs a stream until it has caught up, and returns its rows. */
  public static List<List<Object>> catchUp(Dataset<Row> feed, Path checkpoint)
      throws TimeoutException, StreamingQueryException {
    List<List<Object>> rows = new CopyOnWriteArrayList<>();
    into(rows, feed, checkpoint).trigger(Trigger.AvailableNow()).start().awaitTermination();
    return new ArrayList<>(rows);
  }

  /** Runs a stream until one poll finds nothing new, and returns its rows. */
  public static List<List<Object>> drain(Dataset<Row> feed, Path checkpoint)
      throws TimeoutException {
    List<List<Object>> rows = new CopyOnWriteArrayList<>();
    StreamingQuery query = into(rows, feed, checkpoint).start();
    try {
      query.processAllAvailable();
    } finally {
      query.stop();
    }
    return new ArrayList<>(rows);
  }
}
