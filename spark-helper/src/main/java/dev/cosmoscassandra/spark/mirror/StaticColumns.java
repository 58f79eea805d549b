package dev.cosmoscassandra.spark.mirror;

import static dev.cosmoscassandra.spark.mirror.BatchMerger.POSITION;
import static dev.cosmoscassandra.spark.mirror.MirrorTable.MERGED_AT;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Keeps a mirror to the two rules of static columns. All rows of a partition have the same static
 * values. And a partition that has such values but no rows is shown as one row with null clustering
 * columns, here called a placeholder, which goes when the first real row comes.
 *
 * <p>The feed may show a changed static value in a placeholder, in the one row that was written
 * with it, or in every row of the partition. These rules give the same mirror for all three.
 */
final class StaticColumns {
  private static final String LATEST = "_feed_latest_";
  private static final String HAS_ROWS = "_feed_has_rows";

  private final SourceTable source;
  private final StructType stored;

  /** Those that the mirror holds. */
  private final List<StructField> columns;

  StaticColumns(SourceTable source, StructType stored) {
    this.source = source;
    this.stored = stored;
    this.columns =
        source.staticColumns().stream()
            .filter(column -> SourceTable.has(stored, column.name()))
            .collect(Collectors.toList());
  }

  boolean exist() {
    return !source.staticColumns().isEmpty();
  }

  /** A batch's rows, and before them the mirror's rows of the same partitions. */
  Dataset<Row> withRestOfPartitions(Dataset<Row> batch, Dataset<Row> mirror) {
    return mirror
        .as("t")
        .join(batch.as("s"), expr(SqlText.sameKey(source.partitionKey())), "left_semi")
        .withColumn(POSITION, lit(-1L))
        .unionByName(batch);
  }

  /**
   * Gives every row the static values that were read last in its partition, and marks needless
   * placeholders for removal. It leaves out the mirror's rows that stay as they are.
   */
  Dataset<Row> shareLatest(Dataset<Row> partitions, Instant now) {
    String latestFirst = SqlText.latestFirst(source.partitionKey(), POSITION);
    Dataset<Row> rows =
        partitions.withColumn(
            HAS_ROWS,
            expr("max(NOT " + isPlaceholder() + ") " + SqlText.window(source.partitionKey())));
    for (StructField column : columns) {
      rows =
          rows.withColumn(
              latest(column), expr("first(" + SqlText.name(column.name()) + ") " + latestFirst));
    }
    String needless = isPlaceholder() + " AND " + HAS_ROWS;
    return rows.where(POSITION + " >= 0 OR " + needless + " OR " + differ("", this::latest))
        .select(
            storedColumns(
                when(expr("NOT (" + needless + ")"), lit(now)),
                column -> expr(isStatic(column) ? latest(column) : SqlText.name(column.name()))));
  }

  /** The mirror's rows whose static values differ from a scan's, with the scan's values. */
  Dataset<Row> corrected(Dataset<Row> mirror, Dataset<Row> scan) {
    return mirror
        .as("t")
        .join(scan.as("s"), expr(SqlText.sameKey(source.primaryKey())))
        .where(differ("t.", column -> "s." + SqlText.name(column.name())))
        .select(
            storedColumns(
                expr("t." + MERGED_AT),
                column -> expr((isStatic(column) ? "s." : "t.") + SqlText.name(column.name()))));
  }

  /** A scan's placeholders for the partitions of which the mirror has no row. */
  Dataset<Row> missingPlaceholders(Dataset<Row> mirror, Dataset<Row> scan) {
    return scan.where(isPlaceholder())
        .as("s")
        .join(mirror.as("t"), expr(SqlText.sameKey(source.partitionKey())), "left_anti")
        .select(
            storedColumns(
                lit(Instant.now()),
                column ->
                    SourceTable.has(scan.schema(), column.name())
                        ? expr(SqlText.name(column.name()))
                        : lit(null).cast(column.dataType())));
  }

  private String isPlaceholder() {
    return SqlText.isPlaceholder("", source.clusteringColumns());
  }

  private String differ(String prefix, Function<StructField, String> other) {
    return columns.stream()
        .map(
            column ->
                SqlText.same(column, prefix + SqlText.name(column.name()), other.apply(column)))
        .reduce((one, another) -> one + " AND " + another)
        .map(same -> "NOT (" + same + ")")
        .orElse("false");
  }

  private Column[] storedColumns(Column mergedAt, Function<StructField, Column> value) {
    return Arrays.stream(stored.fields())
        .map(
            column ->
                (column.name().equals(MERGED_AT) ? mergedAt : value.apply(column))
                    .as(column.name()))
        .toArray(Column[]::new);
  }

  private boolean isStatic(StructField column) {
    return columns.stream().anyMatch(each -> each.name().equals(column.name()));
  }

  private String latest(StructField column) {
    return LATEST + stored.fieldIndex(column.name());
  }
}
