package dev.cosmoscassandra.spark.mirror;

import dev.cosmoscassandra.spark.internal.changefeed.FeedListener;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One streaming query that updates a mirror, and holds its lease for as long as it runs. */
final class MirrorRun implements FeedListener {
  private static final Logger LOG = LoggerFactory.getLogger(MirrorRun.class);

  private final SparkSession spark;
  private final SourceTable source;
  private final MirrorFolder folder;
  private final boolean newColumns;
  private volatile boolean caughtUp;

  MirrorRun(SparkSession spark, SourceTable source, MirrorFolder folder, boolean newColumns) {
    this.spark = spark;
    this.source = source;
    this.folder = folder;
    this.newColumns = newColumns;
  }

  /** Starts a query that runs until it is stopped. */
  StreamingQuery start(Trigger trigger) {
    RunLease lease = folder.lease();
    boolean started = false;
    try {
      StreamingQuery query = start(trigger, lease);
      lease.holdWhile(query::isActive);
      started = true;
      return query;
    } finally {
      if (!started) {
        lease.close();
      }
    }
  }

  /** Runs a query until it has caught up. */
  void catchUp() throws StreamingQueryException {
    try (RunLease lease = folder.lease()) {
      StreamingQuery query = start(Trigger.AvailableNow(), lease);
      try {
        query.awaitTermination();
      } finally {
        // If this thread is interrupted, the query must not run on without the lease.
        query.stop();
      }
    } catch (TimeoutException e) {
      throw failure("its query does not stop", e);
    }
    // Spark ends a query that was stopped in the same way as one that is done.
    if (!caughtUp) {
      throw failure(
          "its query was stopped before it had caught up. Call catchUp() again; nothing is lost",
          null);
    }
  }

  @Override
  public void onCaughtUp() {
    caughtUp = true;
  }

  @Override
  public void onNewColumns(List<String> names) {
    if (newColumns) {
      // The staged rows have the columns, so the next run merges this batch whole.
      throw new ColumnsAdded(
          source.name()
              + " has gained "
              + names
              + ". Start the mirror again to take them on; nothing is lost");
    }
    LOG.warn(
        "The mirror at {} leaves out the new columns {} of {}. withNewColumns() takes them on, for rows that are written from then on.",
        folder.location(),
        names,
        source.name());
  }

  private StreamingQuery start(Trigger trigger, RunLease lease) {
    BatchMerger merger = new BatchMerger(folder, source, fitColumns());
    VoidFunction2<Dataset<Row>, Long> sink =
        (batch, batchId) -> {
          lease.check();
          merger.merge(batch, batchId);
        };
    try {
      return checkpointed(source.changes(this).writeStream(), folder.checkpoint())
          .queryName("Mirror at " + folder.location())
          .foreachBatch(sink)
          .trigger(trigger)
          .start();
    } catch (TimeoutException e) {
      throw failure("an earlier run does not stop", e);
    }
  }

  /** Checks the mirror against the table, adds columns if asked to, and returns its schema. */
  private StructType fitColumns() {
    MirrorTable mirror = folder.table(spark);
    StructType stored = mirror.schema();
    source.checkTypes(stored);
    List<StructField> added = new ArrayList<>();
    List<String> names = new ArrayList<>();
    for (StructField column : source.schema().fields()) {
      if (!SourceTable.has(stored, column.name())) {
        added.add(column);
        names.add(column.name());
      }
    }
    if (added.isEmpty()) {
      return stored;
    }
    if (!newColumns) {
      onNewColumns(names);
      return stored;
    }
    // The stream would find out that the table is another one, but only after this change.
    source.checkIsSourceOf(folder);
    mirror.addColumns(added);
    return mirror.schema();
  }

  private IllegalStateException failure(String reason, @Nullable Throwable cause) {
    return new IllegalStateException("Cannot mirror " + source.name() + ": " + reason, cause);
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

  /** A stream's schema is fixed, so new columns need a new run. */
  static final class ColumnsAdded extends IllegalStateException {
    private static final long serialVersionUID = 1;

    ColumnsAdded(String message) {
      super(message);
    }
  }
}
