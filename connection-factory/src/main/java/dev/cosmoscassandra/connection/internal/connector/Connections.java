package dev.cosmoscassandra.connection.internal.connector;

import com.datastax.spark.connector.datasource.CassandraSourceUtil;
import dev.cosmoscassandra.connection.internal.settings.Settings;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;

/**
 * The connector's configuration as a DataFrame gets it. It uses only what Scala 2.12 and 2.13
 * share.
 */
public final class Connections {
  /** Marks a configuration that was made from a session which need not be the active one. */
  static final String OF_GIVEN_SESSION = Settings.INTERNAL_PREFIX + "session";

  private Connections() {}

  public static SparkConf conf(SparkSession spark, String cluster, String keyspace) {
    return CassandraSourceUtil.consolidateConfs(
            spark.sparkContext().getConf(),
            spark.conf().getAll(),
            cluster,
            keyspace,
            CassandraSourceUtil.consolidateConfs$default$5())
        .set(LayerReader.CLUSTER, cluster)
        .set(LayerReader.KEYSPACE, keyspace)
        .set(OF_GIVEN_SESSION, "true");
  }
}
