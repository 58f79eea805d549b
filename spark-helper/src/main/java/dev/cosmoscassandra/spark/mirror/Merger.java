package dev.cosmoscassandra.spark.mirror;

import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.lit;

import dev.cosmoscassandra.connection.internal.settings.SparkConfs;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Merges one run's batches into a mirror. It runs on the stream's thread. */
@SuppressWarnings(
    "serial") // Spark's function type is serializable, but this one stays on the driver
final class Merger implements VoidFunction2<Dataset<Row>, Long> {
  private static final Logger LOG = LoggerFactory.getLogger(Merger.class);
  private static final int BATCHES_BETWEEN_COMPACTIONS = 10;
  private static final String DELTA = "spark.databricks.delta.";
  private static final String POSITION = "_feed_position";

  private final MirrorTable mirror;
  private final Source source;
  private final StructType feed;
  private final StructType stored;
  private final String deleted;
  private final boolean newColumns;
  private final Set<String> leftOut = new HashSet<>();

  /** Fits the mirror's columns to the feed's. */
  Merger(
      MirrorTable mirror, Source source, StructType feed, String softDelete, boolean newColumns) {
    this.mirror = mirror;
    this.source = source;
    this.feed = feed;
    this.newColumns = newColumns;
    StructType before = mirror.schema();
    checkTypes(before);
    List<StructField> added = missing(feed, before);
    if (newColumns && !added.isEmpty()) {
      mirror.addColumns(added);
    } else {
      warnOf(added);
    }
    this.stored = mirror.schema();
    String flag = "s." + Sql.name(softDelete);
    this.deleted =
        softDelete.isEmpty()
            ? "false"
            : feed.apply(softDelete).dataType().equals(DataTypes.BooleanType)
                ? flag + " <=> true"
                : flag + " IS NOT NULL";
  }

  @Override
  public void call(Dataset<Row> batch, Long batchId) {
    SparkSession session = batch.sparkSession();
    List<StructField> added = missing(source.latestSchema(session), feed);
    if (newColumns && !added.isEmpty()) {
      // The staged rows have the columns, so the next run merges this batch whole.
      throw new ColumnsAdded(
          source.table()
              + " has gained "
              + names(added)
              + ". Start the mirror again to take them on; nothing is lost");
    }
    warnOf(added);

    Map<String, String> settings = OldDates.settings();
    // A stream turns this off, and a merge would then write a file for each shuffle partition.
    settings.put("spark.sql.adaptive.enabled", "true");
    settings.put(DELTA + "optimize.minFileSize", String.valueOf(32 << 20));
    with(session, settings, () -> merge(batch, batchId));
  }

  private void merge(Dataset<Row> batch, long batchId) {
    SparkSession session = batch.sparkSession();
    // Delta skips a version that it has seen, so a replay cannot bring back a reconciled row.
    Map<String, String> once = new HashMap<>();
    once.put(
        DELTA + "write.txnAppId", session.sparkContext().getLocalProperty("sql.streaming.queryId"));
    once.put(DELTA + "write.txnVersion", String.valueOf(batchId));
    with(session, once, () -> mirror.merge(latestVersions(batch), source.primaryKey(), deleted));
    if ((batchId + 1) % BATCHES_BETWEEN_COMPACTIONS == 0) {
      mirror.compact(session);
    }
  }

  /** A row that was written again while the batch was read comes twice, the later version last. */
  private Dataset<Row> latestVersions(Dataset<Row> batch) {
    String key =
        source.primaryKey().stream()
            .map(field -> Sql.comparable("", field))
            .collect(Collectors.joining(", "));
    return batch
        .withColumn(POSITION, expr("monotonically_increasing_id()"))
        .withColumn(
            POSITION,
            expr("row_number() OVER (PARTITION BY " + key + " ORDER BY " + POSITION + " DESC)"))
        .where(POSITION + " = 1")
        .select(Arrays.stream(stored.fields()).map(this::value).toArray(Column[]::new));
  }

  private Column value(StructField column) {
    if (column.name().equals(MirrorTable.MERGED_AT)) {
      return lit(Instant.now()).as(column.name());
    }
    // A column that the table has dropped stays in the mirror, and is null from then on.
    return has(feed, column)
        ? expr(Sql.name(column.name()))
        : lit(null).cast(column.dataType()).as(column.name());
  }

  private void checkTypes(StructType mirrored) {
    for (StructField column : feed.fields()) {
      String now = column.dataType().catalogString();
      String was =
          has(mirrored, column) ? mirrored.apply(column.name()).dataType().catalogString() : now;
      if (!was.equals(now)) {
        throw new IllegalStateException(
            "Cannot mirror "
                + source.table()
                + ": its column "
                + column.name()
                + " has changed from "
                + was
                + " to "
                + now
                + ". Make a new mirror in another folder");
      }
    }
  }

  private void warnOf(List<StructField> added) {
    if (leftOut.addAll(names(added))) {
      LOG.warn(
          "The mirror at {} leaves out the new columns {} of {}. withNewColumns() takes them on, for rows that are written from then on.",
          mirror.location(),
          names(added),
          source.table());
    }
  }

  private static List<StructField> missing(StructType columns, StructType from) {
    return Arrays.stream(columns.fields())
        .filter(column -> !has(from, column))
        .collect(Collectors.toList());
  }

  private static boolean has(StructType schema, StructField column) {
    return Arrays.asList(schema.fieldNames()).contains(column.name());
  }

  private static List<String> names(List<StructField> columns) {
    return columns.stream().map(StructField::name).collect(Collectors.toList());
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

  /** A stream's schema is fixed, so new columns need a new run. */
  static final class ColumnsAdded extends IllegalStateException {
    private static final long serialVersionUID = 1;

    ColumnsAdded(String message) {
      super(message);
    }
  }
}
