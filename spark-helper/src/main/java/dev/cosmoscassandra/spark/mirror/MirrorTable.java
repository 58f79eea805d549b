package dev.cosmoscassandra.spark.mirror;

import static org.apache.spark.sql.functions.expr;

import dev.cosmoscassandra.retry.internal.TableName;
import io.delta.tables.DeltaTable;
import io.delta.tables.DeltaTableBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * A mirror as it is stored, and this package's calls into Delta. Every later release must read this
 * format, version 1: a Delta table with the source's columns and {@link #MERGED_AT}; the table
 * properties {@code cosmosCassandra.mirror.} + {@code version}, {@code account}, {@code keyspace},
 * {@code table} and {@code softDelete}; and the stream's checkpoint in {@code _checkpoint}, a name
 * that VACUUM passes over.
 */
final class MirrorTable {
  /** When a row was last merged. It tells a row that was written again from one that is gone. */
  static final String MERGED_AT = "_mirrored_at";

  private static final String PROPERTY = "cosmosCassandra.mirror.";
  private static final int VERSION = 1;
  private static final int MOST_CONFLICTS = 5;
  private static final Map<String, Object> LOCKS = new ConcurrentHashMap<>();

  private final SparkSession spark;
  private final String location;
  private final Map<String, String> properties;

  private MirrorTable(SparkSession spark, String location) {
    this.spark = spark;
    this.location = location;
    this.properties = delta(spark).detail().select("properties").first().getJavaMap(0);
  }

  /** Opens the mirror of this table. */
  static MirrorTable open(SparkSession spark, String path, TableName table) {
    String location = qualified(spark, path);
    if (!DeltaTable.isDeltaTable(spark, location)) {
      throw refusal(
          location,
          isVacant(spark, location)
              ? "there is no mirror yet. Call catchUp() or start() first"
              : "it holds other data. Choose an empty folder");
    }
    MirrorTable mirror = new MirrorTable(spark, location);
    String version = mirror.property("version");
    TableName stored = new TableName(mirror.property("keyspace"), mirror.property("table"));
    if (version.isEmpty()) {
      throw refusal(
          location, "it holds other data, a Delta table that is no mirror. Choose an empty folder");
    }
    if (!version.equals(String.valueOf(VERSION))) {
      throw refusal(
          location,
          "its mirror is of version "
              + version
              + ", and this release reads "
              + VERSION
              + ". Use a later release");
    }
    if (!stored.equals(table)) {
      throw refusal(
          location,
          "it holds the mirror of " + stored + ", not of " + table + ". Choose another folder");
    }
    return mirror;
  }

  static MirrorTable openOrCreate(
      SparkSession spark,
      String path,
      TableName table,
      String account,
      String softDelete,
      StructType columns) {
    String location = qualified(spark, path);
    if (isVacant(spark, location)) {
      DeltaTableBuilder builder =
          DeltaTable.create(spark)
              .location(location)
              .addColumns(
                  nullable(Arrays.stream(columns.fields())).add(MERGED_AT, DataTypes.TimestampType))
              .property(PROPERTY + "version", String.valueOf(VERSION))
              .property(PROPERTY + "account", account)
              .property(PROPERTY + "keyspace", table.keyspace())
              .property(PROPERTY + "table", table.table())
              .property(PROPERTY + "softDelete", softDelete);
      // Only when it must, since some other engines cannot read such a table.
      (hasOddNames(columns) ? builder.property("delta.columnMapping.mode", "name") : builder)
          .execute();
    }
    MirrorTable mirror = open(spark, location, table);
    mirror.checkAccount(account);
    String stored = mirror.property("softDelete");
    if (!stored.equals(softDelete)) {
      throw refusal(
          location,
          stored.isEmpty()
              ? "its mirror was made without a soft-delete column. Leave that out, or make a new mirror"
              : "its mirror was made withSoftDelete(\"" + stored + "\"). Give that again");
    }
    return mirror;
  }

  String location() {
    return location;
  }

  String checkpoint() {
    return location + "/_checkpoint";
  }

  /** A table of the same name elsewhere has other keys, and reconciling would remove every row. */
  void checkAccount(String account) {
    if (!property("account").equals(account)) {
      throw refusal(
          location,
          "it mirrors a table at "
              + property("account")
              + ", not at "
              + account
              + ". If that is the same account, set the Delta table's property "
              + PROPERTY
              + "account");
    }
  }

  StructType schema() {
    return delta(spark).toDF().schema();
  }

  Dataset<Row> snapshot() {
    long version = delta(spark).history(1).select("version").first().getLong(0);
    return spark.read().format("delta").option("versionAsOf", version).load(location);
  }

  void addColumns(List<StructField> columns) {
    exclusively(
        () -> {
          spark
              .createDataFrame(Collections.<Row>emptyList(), nullable(columns.stream()))
              .write()
              .format("delta")
              .mode("append")
              .option("mergeSchema", true)
              .save(location);
          return columns;
        });
  }

  /**
   * Upserts rows that have the mirror's columns and one key each, or deletes those that meet {@code
   * deleted}.
   */
  void merge(Dataset<Row> rows, List<StructField> key, String deleted) {
    exclusively(
        () -> {
          delta(rows.sparkSession())
              .as("t")
              .merge(rows.as("s"), Sql.sameKey(key))
              .whenMatched(deleted)
              .delete()
              .whenMatched()
              .updateAll()
              .whenNotMatched("NOT (" + deleted + ")")
              .insertAll()
              .execute();
          return rows;
        });
  }

  void compact(SparkSession session) {
    exclusively(() -> delta(session).optimize().executeCompaction());
  }

  /**
   * Removes the rows of {@code before} that have none of the keys, unless they were merged again
   * since.
   */
  long removeAbsent(Dataset<Row> before, Dataset<Row> keys, List<StructField> key) {
    String[] identity =
        Stream.concat(key.stream().map(StructField::name), Stream.of(MERGED_AT))
            .map(Sql::name)
            .toArray(String[]::new);
    // Kept, so that the table is scanned once.
    Dataset<Row> gone =
        before
            .as("t")
            .join(keys.as("s"), expr(Sql.sameKey(key)), "left_anti")
            .selectExpr(identity)
            .persist();
    String untouched = Sql.sameKey(key) + " AND t." + MERGED_AT + " = s." + MERGED_AT;
    try {
      return gone.count() == 0
          ? 0
          : exclusively(
              () -> {
                long count =
                    delta(spark)
                        .toDF()
                        .as("t")
                        .join(gone.as("s"), expr(untouched), "left_semi")
                        .count();
                delta(OldDates.allowedIn(spark))
                    .as("t")
                    .merge(gone.as("s"), untouched)
                    .whenMatched()
                    .delete()
                    .execute();
                return count;
              });
    } finally {
      gone.unpersist();
    }
  }

  /**
   * One change at a time in this JVM. Delta reports another application's, and then it is made
   * again.
   */
  private <T> T exclusively(Supplier<T> change) {
    synchronized (LOCKS.computeIfAbsent(location, key -> new Object())) {
      for (int conflicts = 0; ; conflicts++) {
        try {
          return change.get();
        } catch (ConcurrentModificationException e) {
          if (conflicts == MOST_CONFLICTS) {
            throw e;
          }
        }
      }
    }
  }

  private DeltaTable delta(SparkSession session) {
    return DeltaTable.forPath(session, location);
  }

  private String property(String name) {
    return properties.getOrDefault(PROPERTY + name, "");
  }

  private static StructType nullable(Stream<StructField> fields) {
    return new StructType(
        fields
            .map(field -> DataTypes.createStructField(field.name(), field.dataType(), true))
            .toArray(StructField[]::new));
  }

  private static boolean hasOddNames(StructType columns) {
    return Sql.parts(columns)
        .filter(StructType.class::isInstance)
        .flatMap(type -> Arrays.stream(((StructType) type).fieldNames()))
        .anyMatch(name -> name.matches("(?s).*[ ,;{}()\n\t=].*"));
  }

  private static String qualified(SparkSession spark, String path) {
    return files(spark, path).makeQualified(new Path(path)).toString();
  }

  /** Whether nothing is there, but for the empty folders that a failed creation leaves. */
  private static boolean isVacant(SparkSession spark, String location) {
    try {
      FileSystem files = files(spark, location);
      return !files.exists(new Path(location))
          || !files.listFiles(new Path(location), true).hasNext();
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot look at " + location, e);
    }
  }

  private static FileSystem files(SparkSession spark, String path) {
    try {
      return new Path(path).getFileSystem(spark.sessionState().newHadoopConf());
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot look at " + path, e);
    }
  }

  private static IllegalStateException refusal(String location, String reason) {
    return new IllegalStateException("Cannot use " + location + ": " + reason);
  }
}
