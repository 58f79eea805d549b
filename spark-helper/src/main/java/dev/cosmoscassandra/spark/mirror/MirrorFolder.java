package dev.cosmoscassandra.spark.mirror;

import dev.cosmoscassandra.retry.internal.TableName;
import io.delta.tables.DeltaTable;
import io.delta.tables.DeltaTableBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Map;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * The folder of a mirror, once it is known to be the mirror of a given table. Every later release
 * must read this format, version 1:
 *
 * <ul>
 *   <li>a Delta table with the source's columns and {@link MirrorTable#MERGED_AT};
 *   <li>the table properties {@code cosmosCassandra.mirror.} + {@code version}, {@code account},
 *       {@code keyspace}, {@code table} and {@code softDelete};
 *   <li>the stream's checkpoint in {@code _checkpoint}, which has a version of its own;
 *   <li>the {@link RunLease} in {@code _running}, which need not exist.
 * </ul>
 *
 * <p>VACUUM passes over names that begin with an underscore.
 */
final class MirrorFolder {
  private static final String PROPERTY = "cosmosCassandra.mirror.";
  private static final int VERSION = 1;

  private final SparkSession spark;
  private final String location;
  private final Map<String, String> properties;

  private MirrorFolder(SparkSession spark, String location) {
    this.spark = spark;
    this.location = location;
    this.properties =
        DeltaTable.forPath(spark, location).detail().select("properties").first().getJavaMap(0);
  }

  /** Opens the mirror of this table. */
  static MirrorFolder open(SparkSession spark, String path, TableName table) {
    String location = qualified(spark, path);
    if (!DeltaTable.isDeltaTable(spark, location)) {
      throw refusal(
          location,
          isVacant(spark, location)
              ? "there is no mirror yet. Call catchUp() or start() first"
              : "it holds other data. Choose an empty folder");
    }
    MirrorFolder mirror = new MirrorFolder(spark, location);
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

  static MirrorFolder openOrCreate(
      SparkSession spark, String path, SourceTable source, String softDelete) {
    source.checkSoftDelete(softDelete);
    TableName table = source.name();
    StructType columns = source.schema();
    String location = qualified(spark, path);
    if (isVacant(spark, location)) {
      DeltaTableBuilder builder =
          DeltaTable.create(spark)
              .location(location)
              .addColumns(
                  MirrorTable.nullable(Arrays.stream(columns.fields()))
                      .add(MirrorTable.MERGED_AT, DataTypes.TimestampType))
              .property(PROPERTY + "version", String.valueOf(VERSION))
              .property(PROPERTY + "account", source.account())
              .property(PROPERTY + "keyspace", table.keyspace())
              .property(PROPERTY + "table", table.table())
              .property(PROPERTY + "softDelete", softDelete);
      // Only when it must, since some other engines cannot read such a table.
      (hasOddNames(columns) ? builder.property("delta.columnMapping.mode", "name") : builder)
          .execute();
    }
    MirrorFolder mirror = open(spark, location, table);
    mirror.checkAccount(source.account());
    String stored = mirror.softDelete();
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

  /** The soft-delete column, or the empty string. */
  String softDelete() {
    return property("softDelete");
  }

  MirrorTable table(SparkSession session) {
    return new MirrorTable(session, location);
  }

  RunLease lease() {
    return RunLease.acquire(files(spark, location), new Path(location, "_running"), RunLease.BEAT);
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

  IllegalStateException refusal(String reason) {
    return refusal(location, reason);
  }

  private String property(String name) {
    return properties.getOrDefault(PROPERTY + name, "");
  }

  private static boolean hasOddNames(StructType columns) {
    return SqlText.parts(columns)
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
