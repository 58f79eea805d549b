package dev.cosmoscassandra.spark.mirror;

import static org.apache.spark.sql.functions.expr;

import io.delta.tables.DeltaMergeBuilder;
import io.delta.tables.DeltaTable;
import java.lang.reflect.InvocationTargetException;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The rows of a mirror, read and changed through Delta in one session. Each change is one
 * transaction. In conditions, {@code t} is the mirror's row and {@code s} the given one.
 */
final class MirrorTable {
  /** When a row was last merged. It tells a row that was written again from one that is gone. */
  static final String MERGED_AT = "_mirrored_at";

  private static final int MOST_CONFLICTS = 5;
  private static final Map<String, Object> LOCKS = new ConcurrentHashMap<>();

  private final SparkSession spark;
  private final String location;

  MirrorTable(SparkSession spark, String location) {
    this.spark = spark;
    this.location = location;
  }

  StructType schema() {
    return delta().toDF().schema();
  }

  Dataset<Row> snapshot() {
    long version = delta().history(1).select("version").first().getLong(0);
    return spark.read().format("delta").option("versionAsOf", version).load(location);
  }

  void addColumns(List<StructField> columns) {
    exclusively(
        table -> {
          spark
              .createDataFrame(Collections.<Row>emptyList(), nullable(columns.stream()))
              .write()
              .format("delta")
              .mode("append")
              .option("mergeSchema", true)
              .save(location);
          return table;
        });
  }

  /**
   * Upserts rows, or deletes those that meet {@code removed}.
   *
   * @param changes from the mirror's present rows, gives rows with its columns and one key each
   */
  void upsert(UnaryOperator<Dataset<Row>> changes, List<StructField> key, String removed) {
    merge(
        changes,
        key,
        "NOT (" + removed + ")",
        merge -> merge.whenMatched(removed).delete().whenMatched().updateAll());
  }

  /** As {@link #upsert}, but spares rows that were merged again, and inserts only some. */
  void correct(UnaryOperator<Dataset<Row>> changes, List<StructField> key, String inserted) {
    merge(changes, key, inserted, merge -> merge.whenMatched(sameVersion(key)).updateAll());
  }

  /** Removes rows, which are given by key and {@link #MERGED_AT}, and returns their number. */
  long removeUnlessMergedAgain(Dataset<Row> rows, List<StructField> key) {
    return exclusively(
        table -> {
          long count =
              table.toDF().as("t").join(rows.as("s"), expr(sameVersion(key)), "left_semi").count();
          execute(table.as("t").merge(rows.as("s"), sameVersion(key)).whenMatched().delete());
          return count;
        });
  }

  void compact() {
    exclusively(table -> table.optimize().executeCompaction());
  }

  /** That the rows {@code t} and {@code s} have one key, and came from the same merge. */
  static String sameVersion(List<StructField> key) {
    return SqlText.sameKey(key) + " AND t." + MERGED_AT + " = s." + MERGED_AT;
  }

  static StructType nullable(Stream<StructField> fields) {
    return new StructType(
        fields
            .map(field -> DataTypes.createStructField(field.name(), field.dataType(), true))
            .toArray(StructField[]::new));
  }

  private void merge(
      UnaryOperator<Dataset<Row>> changes,
      List<StructField> key,
      String inserted,
      UnaryOperator<DeltaMergeBuilder> whenMatched) {
    exclusively(
        table -> {
          Dataset<Row> rows = changes.apply(table.toDF());
          execute(
              whenMatched
                  .apply(table.as("t").merge(rows.as("s"), SqlText.sameKey(key)))
                  .whenNotMatched(inserted)
                  .insertAll());
          return table;
        });
  }

  /** By reflection: the method returns nothing in Delta 3, and a DataFrame in Delta 4. */
  private static void execute(DeltaMergeBuilder merge) {
    try {
      DeltaMergeBuilder.class.getMethod("execute").invoke(merge);
    } catch (InvocationTargetException e) {
      // Unwrapped, since a conflict and an interrupt are known by their types.
      ExceptionUtils.<RuntimeException>rethrow(e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This Delta Lake cannot execute a merge", e);
    }
  }

  /**
   * One change at a time in this JVM. Delta reports another application's, and then it is made
   * again.
   */
  private <T> T exclusively(Function<DeltaTable, T> change) {
    synchronized (LOCKS.computeIfAbsent(location, key -> new Object())) {
      for (int conflicts = 0; ; conflicts++) {
        try {
          return change.apply(delta());
        } catch (ConcurrentModificationException e) {
          if (conflicts == MOST_CONFLICTS) {
            throw e;
          }
        }
      }
    }
  }

  private DeltaTable delta() {
    return DeltaTable.forPath(spark, location);
  }
}
