package dev.cosmoscassandra.spark.mirror;

import com.datastax.oss.driver.api.core.CqlIdentifier;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.metadata.Metadata;
import com.datastax.oss.driver.api.core.metadata.schema.TableMetadata;
import com.datastax.spark.connector.datasource.CassandraSourceUtil;
import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.spark.internal.Connectors;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The mirrored table, as it was defined at one moment. */
final class Source {
  private final TableName table;
  private final String account;
  private final StructType schema;
  private final List<StructField> primaryKey;

  private Source(SparkSession spark, TableName table, Function<CqlSession, Metadata> ask) {
    Metadata metadata;
    try (CqlSession session = Connectors.open(spark, table.keyspace())) {
      metadata = ask.apply(session);
    }
    TableMetadata definition =
        metadata
            .getKeyspace(CqlIdentifier.fromInternal(table.keyspace()))
            .flatMap(keyspace -> keyspace.getTable(CqlIdentifier.fromInternal(table.table())))
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "Cannot mirror "
                            + table
                            + ": there is no such table. Names are case-sensitive"));
    StructType columns = CassandraSourceUtil.toStructType(definition);
    // Every region of an account goes by the account's host name.
    InetSocketAddress node =
        (InetSocketAddress) metadata.getNodes().values().iterator().next().getEndPoint().resolve();
    this.table = table;
    this.account = node.getHostString().toLowerCase(Locale.ROOT);
    this.schema = columns;
    this.primaryKey =
        definition.getPrimaryKey().stream()
            .map(key -> columns.apply(key.getName().asInternal()))
            .collect(Collectors.toList());
  }

  static Source read(SparkSession spark, TableName table) {
    return new Source(spark, table, CqlSession::refreshSchema);
  }

  /** The columns that the session knows of now, without a request. */
  StructType latestSchema(SparkSession spark) {
    return new Source(spark, table, CqlSession::getMetadata).schema;
  }

  TableName table() {
    return table;
  }

  String account() {
    return account;
  }

  List<StructField> primaryKey() {
    return primaryKey;
  }

  /** A scan of the primary keys alone. */
  Dataset<Row> keys(SparkSession spark) {
    return spark
        .read()
        .format("org.apache.spark.sql.cassandra")
        .option("keyspace", table.keyspace())
        .option("table", table.table())
        .load()
        .selectExpr(primaryKey.stream().map(key -> Sql.name(key.name())).toArray(String[]::new));
  }

  void checkColumn(String softDelete) {
    if (!softDelete.isEmpty() && !Arrays.asList(schema.fieldNames()).contains(softDelete)) {
      throw new IllegalArgumentException(
          "Cannot use the soft-delete column "
              + softDelete
              + ": "
              + table
              + " has only "
              + String.join(", ", schema.fieldNames()));
    }
  }
}
