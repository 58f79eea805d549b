package dev.cosmoscassandra.spark.mirror;

import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.spark.internal.changefeed.StreamCheckpoint;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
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
   * @throws IllegalStateException if another run, in any application, is updating the mirror
   */
  public StreamingQuery start(Duration interval) {
    return newRun().start(Trigger.ProcessingTime(interval.toMillis()));
  }

  /**
   * Creates or resumes the mirror, and returns when it has caught up with the table.
   *
   * @throws IllegalStateException if another run is updating the mirror, or if this one fails or is
   *     stopped early
   */
  public void catchUp() {
    // Each new column takes a new run. The same column twice means that a new run does not help.
    Set<String> restarts = new HashSet<>();
    while (true) {
      try {
        newRun().catchUp();
        return;
      } catch (StreamingQueryException e) {
        String reason = ExceptionUtils.getRootCauseMessage(e);
        if (ExceptionUtils.indexOfType(e, MirrorRun.ColumnsAdded.class) < 0
            || !restarts.add(reason)) {
          throw new IllegalStateException("Cannot mirror " + table + ": " + reason, e);
        }
      }
    }
  }

  /**
   * Removes the rows that have been deleted from the table or have expired, and corrects static
   * columns. It scans the table's keys and static columns, under the cap. It may run beside {@link
   * #start}: rows written meanwhile stay.
   *
   * @return how many rows it removed
   * @throws IllegalStateException before it removes anything, if the table was created again or is
   *     another account's
   */
  public long reconcile() {
    return Reconciler.reconcile(spark, path, table);
  }

  /** The mirror's rows, fixed as of this call. It sends no request to the account. */
  public Dataset<Row> load() {
    return folder().table(spark).snapshot().drop(MirrorTable.MERGED_AT);
  }

  /**
   * Adds a table to Spark's catalog that always shows the mirror's latest state, with one more
   * column, {@code _mirrored_at}. Dropping it touches neither the mirror nor the account.
   *
   * @param name as in SQL, such as {@code analytics.orders}
   */
  public void createTable(String name) {
    spark.catalog().createTable(name, folder().location(), "delta");
  }

  /**
   * The time up to which the mirror holds the table's inserts and updates, as far as the feed can
   * show. Empty until it has first caught up. It sends no request to the account.
   */
  public Optional<Instant> freshAsOf() {
    return new StreamCheckpoint(spark, folder().checkpoint()).caughtUpTo();
  }

  private MirrorFolder folder() {
    return MirrorFolder.open(spark, path, table);
  }

  private MirrorRun newRun() {
    SourceTable source = new SourceTable(spark, table);
    return new MirrorRun(
        spark, source, MirrorFolder.openOrCreate(spark, path, source, softDelete), newColumns);
  }
}
