package dev.cosmoscassandra.spark.mirror;

import static org.apache.spark.sql.functions.expr;

import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.spark.internal.ActiveSession;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Brings into a mirror what the feed does not show: it removes the rows that a scan of the table
 * lacks, and takes the static columns from that scan. A row that is merged meanwhile is left alone.
 */
final class Reconciler {
  private final SparkSession spark;
  private final SourceTable source;
  private final MirrorFolder folder;
  private final MirrorTable mirror;

  Reconciler(SparkSession spark, String path, TableName table) {
    this.spark = spark;
    this.source = new SourceTable(spark, table);
    this.folder = MirrorFolder.open(spark, path, table);
    this.mirror = folder.table(spark);
  }

  /** Returns how many rows it removed. */
  static long reconcile(SparkSession given, String path, TableName table) {
    // The connector looks up the account again, in the active session, when it plans the scan.
    // Nobody else can change the settings of this copy, so the scan is of the table that is
    // checked.
    SparkSession spark = OldDates.allowedIn(given);
    return ActiveSession.during(spark, () -> new Reconciler(spark, path, table).run());
  }

  private long run() {
    folder.checkAccount(source.account());
    // First the mirror's rows and then the scan: a row that is newer than the scan is no candidate.
    Dataset<Row> before = mirror.snapshot();
    source.checkTypes(before.schema());
    if (!source.checkIsSourceOf(folder)) {
      if (before.isEmpty()) {
        return 0;
      }
      throw folder.refusal(
          "it has lost its checkpoint, so its rows may be another table's. Restore the checkpoint, or make a new mirror");
    }
    if (source.staticColumns().isEmpty()) {
      return removeAbsent(before, scan());
    }
    // Kept, so that the table is scanned once.
    Dataset<Row> scan = scan().persist();
    try {
      long removed = removeAbsent(before, scan);
      correctStatics(before, scan);
      return removed;
    } finally {
      scan.unpersist();
    }
  }

  /** The keys and static columns of the rows that belong in the mirror. */
  private Dataset<Row> scan() {
    Dataset<Row> scan =
        spark
            .read()
            .format("org.apache.spark.sql.cassandra")
            .option("keyspace", source.name().keyspace())
            .option("table", source.name().table())
            // A filter on a static column must not become part of the CQL.
            .option("pushdown", false)
            .load()
            .selectExpr(
                Stream.concat(source.primaryKey().stream(), source.staticColumns().stream())
                    .map(column -> SqlText.name(column.name()))
                    .toArray(String[]::new));
    StructType columns = scan.schema();
    return SourceTable.has(columns, folder.softDelete())
        ? scan.where("NOT " + SqlText.softDeleted("", columns, folder.softDelete()))
        : scan;
  }

  long removeAbsent(Dataset<Row> before, Dataset<Row> scan) {
    List<StructField> key = source.primaryKey();
    Dataset<Row> gone =
        before
            .as("t")
            .join(scan.as("s"), expr(SqlText.sameKey(key)), "left_anti")
            .selectExpr(
                Stream.concat(key.stream().map(StructField::name), Stream.of(MirrorTable.MERGED_AT))
                    .map(SqlText::name)
                    .toArray(String[]::new))
            .persist();
    try {
      if (gone.count() == 0) {
        return 0;
      }
      // The table may have been created again during the scan.
      source.checkIsSourceOf(folder);
      return mirror.removeUnlessMergedAgain(gone, key);
    } finally {
      gone.unpersist();
    }
  }

  private void correctStatics(Dataset<Row> before, Dataset<Row> scan) {
    List<StructField> key = source.primaryKey();
    mirror.correct(
        current -> {
          StaticColumns statics = new StaticColumns(source, current.schema());
          Dataset<Row> untouched =
              current.as("t").join(before.as("s"), expr(MirrorTable.sameVersion(key)), "left_semi");
          return statics
              .corrected(untouched, scan)
              .unionByName(statics.missingPlaceholders(current, scan));
        },
        key,
        SqlText.isPlaceholder("s.", source.clusteringColumns()));
  }
}
