package dev.cosmoscassandra.spark.mirror;

import com.datastax.oss.driver.api.core.metadata.schema.ColumnMetadata;
import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.spark.internal.changefeed.FeedListener;
import dev.cosmoscassandra.spark.internal.changefeed.PinnedFeed;
import dev.cosmoscassandra.spark.internal.changefeed.PositionRefusedException;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The mirrored table, at the account that a session named and as it was defined at one moment. */
final class SourceTable {
  private final TableName name;
  private final PinnedFeed feed;
  private final StructType schema;

  SourceTable(SparkSession spark, TableName name) {
    this.name = name;
    this.feed = PinnedFeed.of(spark, name);
    this.schema = feed.schema();
  }

  TableName name() {
    return name;
  }

  String account() {
    return feed.host();
  }

  StructType schema() {
    return schema;
  }

  List<StructField> primaryKey() {
    return fields(feed.definition().getPrimaryKey());
  }

  List<StructField> partitionKey() {
    return fields(feed.definition().getPartitionKey());
  }

  List<StructField> clusteringColumns() {
    return fields(feed.definition().getClusteringColumns().keySet());
  }

  List<StructField> staticColumns() {
    return fields(
        feed.definition().getColumns().values().stream()
            .filter(ColumnMetadata::isStatic)
            .collect(Collectors.toList()));
  }

  Dataset<Row> changes(FeedListener listener) {
    return feed.load(listener);
  }

  /**
   * Fails unless this is the very table whose feed the mirror has followed. Its name and host do
   * not show that, but the service refuses a position in the feed of any other table.
   *
   * @return false if the mirror has no position to check
   */
  boolean checkIsSourceOf(MirrorFolder mirror) {
    try {
      return feed.checkPosition(mirror.checkpoint());
    } catch (PositionRefusedException e) {
      throw new IllegalStateException(
          "Cannot use "
              + mirror.location()
              + ": the service refuses its position in the change feed of "
              + name
              + ", as it does when the table was dropped and created again, or is another account's."
              + " Check the account, or make a new mirror in another folder",
          e);
    }
  }

  /** Fails if a column that the mirror holds has another type now. */
  void checkTypes(StructType mirrored) {
    for (StructField column : schema.fields()) {
      String now = column.dataType().catalogString();
      String was =
          has(mirrored, column.name())
              ? mirrored.apply(column.name()).dataType().catalogString()
              : now;
      if (!was.equals(now)) {
        throw new IllegalStateException(
            "Cannot mirror "
                + name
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

  void checkSoftDelete(String column) {
    if (!column.isEmpty() && !has(schema, column)) {
      throw new IllegalArgumentException(
          "Cannot use the soft-delete column "
              + column
              + ": "
              + name
              + " has only "
              + String.join(", ", schema.fieldNames()));
    }
  }

  static boolean has(StructType schema, String column) {
    return Arrays.asList(schema.fieldNames()).contains(column);
  }

  private List<StructField> fields(Collection<ColumnMetadata> columns) {
    return columns.stream()
        .map(column -> schema.apply(column.getName().asInternal()))
        .collect(Collectors.toList());
  }
}
