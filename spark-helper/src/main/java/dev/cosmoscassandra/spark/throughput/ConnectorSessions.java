package dev.cosmoscassandra.spark.throughput;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.spark.connector.cql.CassandraConnector;
import com.datastax.spark.connector.datasource.CassandraSourceUtil;
import dev.cosmoscassandra.connection.CosmosCassandraConnectionFactory;
import dev.cosmoscassandra.connection.internal.ConnectorKeys;
import dev.cosmoscassandra.spark.CosmosCassandraPlugin;
import dev.cosmoscassandra.spark.internal.plugin.Defaults;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;

/** This package's calls into the connector. They use only what Scala 2.12 and 2.13 share. */
final class ConnectorSessions {
  private ConnectorSessions() {}

  /** The very session that a DataFrame on the keyspace would get now. The caller closes it. */
  static CqlSession open(SparkSession spark, String keyspace) {
    SparkConf conf =
        CassandraSourceUtil.consolidateConfs(
            spark.sparkContext().getConf(),
            spark.conf().getAll(),
            "default",
            keyspace,
            CassandraSourceUtil.consolidateConfs$default$5());
    // Any other factory would ignore the connection string, and go to localhost.
    if (!Defaults.isOurs(conf.get(ConnectorKeys.FACTORY, ""))) {
      throw new IllegalStateException(
          "Cannot reach the account without this library's factory: start Spark with spark.plugins="
              + CosmosCassandraPlugin.class.getName()
              + ", or set "
              + ConnectorKeys.FACTORY
              + "="
              + CosmosCassandraConnectionFactory.class.getName());
    }
    return CassandraConnector.apply(conf).openSession();
  }
}
