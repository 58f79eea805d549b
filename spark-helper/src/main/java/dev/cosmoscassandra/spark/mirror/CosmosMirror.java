package dev.cosmoscassandra.spark.mirror;

import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.spark.internal.changefeed.ChangeFeedProvider;
import dev.cosmoscassandra.spark.internal.changefeed.Freshness;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;

/**
 * A table's mirror in Delta Lake. <b>The change feed has no deletes and no expiries</b>: such rows
 * stay in the mirror until {@link #reconcile}, unless you delete {@linkplain #withSoftDelete
 * softly}.
 *
 * <pre>{@code
 * CosmosMirror mirror = CosmosMirror.of(spark, "shop", "orders", "/lake/orders");
 * mirror.catchUp();
 * mirror.load().groupBy("country").count().show();
 * }</pre>
 *
 * <p>Immutable and thread-safe. A path that holds anything but this table's mirror is refused, with
 * {@link IllegalStateException}, and left as it is.
 */
public final class CosmosMirror {
  private final SparkSession spark;
  private final TableName table;
  private final String path;
  private final String softDelete;
  private final boolean newColumns;

  private CosmosMirror(
      SparkSession spark, TableName table, String path, String softDelete, boolean newColumns) {
    this.spark = spark;
    this.table = table;
    this.path = path;
    this.softDelete = softDelete;
    this.newColumns = newColumns;
  }

  /**
   * Names a mirror, and neither reads nor writes anything.
   *
   * @param path a folder that the driver and all executors reach
   * @throws IllegalStateException if Delta Lake is not on the class path
   */
  public static CosmosMirror of(SparkSession spark, String keyspace, String table, String path) {
    DeltaCheck.require();
    return new CosmosMirror(spark, new TableName(keyspace, table), path, "", false);
  }

  /**
   * The same mirror, without the rows in which this column is true or, if it is not a boolean, is
   * set. The choice is part of the mirror, and must be the same whenever it is updated.
   */
  public CosmosMirror withSoftDelete(String column) {
    return new CosmosMirror(spark, table, path, column, newColumns);
  }

  /** The same mirror, which takes on the table's new columns. By default they get a warning. */
  public CosmosMirror withNewColumns() {
    return new CosmosMirror(spark, table, path, softDelete, true);
  }

  /**
   * Creates or resumes the mirror, and keeps it up to date until the query is stopped.
   *
   * @param interval how often to merge; each merge rewrites the files whose rows have changed
   */
  public StreamingQuery start(Duration interval) {
    return start(Trigger.ProcessingTime(interval.toMillis()));
  }

  /** Creates or resumes the mirror, and returns when it has caught up with the table. */
  public void catchUp() {
    try {
      start(Trigger.AvailableNow()).awaitTermination();
    } catch (StreamingQueryException e) {
      if (ExceptionUtils.indexOfType(e, Merger.ColumnsAdded.class) < 0) {
        throw new IllegalStateException(
            "Cannot mirror " + table + ": " + ExceptionUtils.getRootCauseMessage(e), e);
      }
      catchUp();
    }
  }

  /**
   * Removes the rows that have been deleted from the table or have expired. It scans the table's
   * keys, under the cap. It may run beside {@link #start}: rows written meanwhile stay.
   *
   * @return how many rows it removed
   */
  public long reconcile() {
    Source source = Source.read(spark, table);
    MirrorTable mirror = MirrorTable.open(spark, path, table);
    mirror.checkAccount(source.account());
    // First the mirror's rows and then the keys: a row that is newer than the scan is no candidate.
    Dataset<Row> before = mirror.snapshot();
    return mirror.removeAbsent(before, source.keys(spark), source.primaryKey());
  }

  /** The mirror's rows, fixed as of this call. It sends no request to the account. */
  public Dataset<Row> load() {
    return MirrorTable.open(spark, path, table).snapshot().drop(MirrorTable.MERGED_AT);
  }

  /**
   * Adds a table to Spark's catalog that always shows the mirror's latest state, with one more
   * column, {@code _mirrored_at}. Dropping it touches neither the mirror nor the account.
   *
   * @param name as in SQL, such as {@code analytics.orders}
   */
  public void createTable(String name) {
    spark.catalog().createTable(name, MirrorTable.open(spark, path, table).location(), "delta");
  }

  /**
   * The time up to which the mirror holds the table's inserts and updates, as far as the feed can
   * show. Empty until it has first caught up. It sends no request to the account.
   */
  public Optional<Instant> freshAsOf() {
    return Freshness.of(spark, MirrorTable.open(spark, path, table).checkpoint());
  }

  private StreamingQuery start(Trigger trigger) {
    Source source = Source.read(spark, table);
    source.checkColumn(softDelete);
    Dataset<Row> feed =
        spark
            .readStream()
            .format(ChangeFeedProvider.FORMAT)
            .option("keyspace", table.keyspace())
            .option("table", table.table())
            .load();
    MirrorTable mirror =
        MirrorTable.openOrCreate(spark, path, table, source.account(), softDelete, feed.schema());
    Merger merger = new Merger(mirror, source, feed.schema(), softDelete, newColumns);
    try {
      // Spark refuses a second query of this name, where it would stop one with the same
      // checkpoint.
      return checkpointed(feed.writeStream(), mirror.checkpoint())
          .queryName("Mirror at " + mirror.location())
          .foreachBatch(merger)
          .trigger(trigger)
          .start();
    } catch (TimeoutException e) {
      throw new IllegalStateException(
          "Cannot mirror " + table + ": an earlier run does not stop", e);
    }
  }

  /** By reflection: the method's erased return type differs between Spark 3 and 4. */
  private static DataStreamWriter<Row> checkpointed(DataStreamWriter<Row> writer, String folder) {
    try {
      DataStreamWriter.class
          .getMethod("option", String.class, String.class)
          .invoke(writer, "checkpointLocation", folder);
      return writer;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This Spark's stream writer takes no options", e);
    }
  }
}
