package dev.cosmoscassandra.spark.mirror;

import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.lit;

import dev.cosmoscassandra.connection.internal.settings.SparkConfs;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Merges one run's batches into a mirror. It runs on the stream's thread. */
final class BatchMerger {
  /** A row's place in its batch. Within a partition key, that is the order of reading. */
  static final String POSITION = "_feed_position";

  private static final int BATCHES_BETWEEN_COMPACTIONS = 10;
  private static final String DELTA = "spark.databricks.delta.";
  private static final String AGE = "_feed_age";

  private final MirrorFolder folder;
  private final SourceTable source;
  private final StructType stored;
  private final StaticColumns statics;
  private final String removed;

  /**
   * Makes a merger for one run.
   *
   * @param stored the mirror's schema
   */
  BatchMerger(MirrorFolder folder, SourceTable source, StructType stored) {
    this.folder = folder;
    this.source = source;
    this.stored = stored;
    this.statics = new StaticColumns(source, stored);
    this.removed =
        "s."
            + MirrorTable.MERGED_AT
            + " IS NULL OR "
            + SqlText.softDeleted("s.", source.schema(), folder.softDelete());
  }

  void merge(Dataset<Row> batch, long batchId) {
    Map<String, String> settings = OldDates.settings();
    // A stream turns this off, and a merge would then write a file for each shuffle partition.
    settings.put("spark.sql.adaptive.enabled", "true");
    settings.put(DELTA + "optimize.minFileSize", String.valueOf(32 << 20));
    with(batch.sparkSession(), settings, () -> mergeAndCompact(batch, batchId));
  }

  private void mergeAndCompact(Dataset<Row> batch, long batchId) {
    SparkSession session = batch.sparkSession();
    MirrorTable mirror = folder.table(session);
    // Delta skips a version that it has seen, so a replay cannot bring back a reconciled row.
    Map<String, String> once = new HashMap<>();
    once.put(
        DELTA + "write.txnAppId", session.sparkContext().getLocalProperty("sql.streaming.queryId"));
    once.put(DELTA + "write.txnVersion", String.valueOf(batchId));
    with(
        session,
        once,
        () -> mirror.upsert(current -> changes(batch, current), source.primaryKey(), removed));
    if ((batchId + 1) % BATCHES_BETWEEN_COMPACTIONS == 0) {
      mirror.compact();
    }
  }

  /** One row for each key that changes. A row without a time of merging is to be removed. */
  private Dataset<Row> changes(Dataset<Row> batch, Dataset<Row> current) {
    Instant now = Instant.now();
    Dataset<Row> rows =
        batch
            .select(
                Arrays.stream(stored.fields())
                    .map(column -> value(column, now).as(column.name()))
                    .toArray(Column[]::new))
            .withColumn(POSITION, expr("monotonically_increasing_id()"));
    return statics.exist()
        ? statics.shareLatest(latestVersions(statics.withRestOfPartitions(rows, current)), now)
        : latestVersions(rows).drop(POSITION);
  }

  /** A row that was written again while the batch was read comes twice, the later version last. */
  private Dataset<Row> latestVersions(Dataset<Row> rows) {
    return rows.withColumn(
            AGE, expr("row_number() " + SqlText.latestFirst(source.primaryKey(), POSITION)))
        .where(AGE + " = 1")
        .drop(AGE);
  }

  private Column value(StructField column, Instant now) {
    if (column.name().equals(MirrorTable.MERGED_AT)) {
      return lit(now);
    }
    // A column that the table has dropped stays in the mirror, and is null from then on.
    return SourceTable.has(source.schema(), column.name())
        ? expr(SqlText.name(column.name()))
        : lit(null).cast(column.dataType());
  }

  /** Runs the work under these settings, in the stream's own copy of the session. */
  private static void with(SparkSession session, Map<String, String> settings, Runnable work) {
    Map<String, String> before = SparkConfs.of(session);
    settings.forEach(session.conf()::set);
    try {
      work.run();
    } finally {
      for (String key : settings.keySet()) {
        if (before.containsKey(key)) {
          session.conf().set(key, before.get(key));
        } else {
          session.conf().unset(key);
        }
      }
    }
  }
}
