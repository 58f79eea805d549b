package dev.cosmoscassandra.spark.internal.changefeed;

import dev.cosmoscassandra.spark.internal.plugin.ConnectorCheck;
import java.util.Map;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableProvider;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** Spark loads this for every read of any format, so it must load without the connector. */
public final class ChangeFeedProvider implements TableProvider, DataSourceRegister {
  public static final String FORMAT = "cosmos-cassandra-changefeed";

  @Override
  public String shortName() {
    return FORMAT;
  }

  @Override
  public StructType inferSchema(CaseInsensitiveStringMap options) {
    ConnectorCheck.require();
    return new FeedTable(options).schema();
  }

  @Override
  public Table getTable(StructType schema, Transform[] partitioning, Map<String, String> options) {
    return new FeedTable(new CaseInsensitiveStringMap(options));
  }
}
