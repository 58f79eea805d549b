package dev.cosmoscassandra.connection;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.spark.connector.cql.CassandraConnectionFactory;
import com.datastax.spark.connector.cql.CassandraConnectorConf;
import dev.cosmoscassandra.connection.internal.ConnectorKeys;
import dev.cosmoscassandra.connection.internal.Sessions;
import org.jspecify.annotations.Nullable;

/**
 * Gives the connector sessions that pace by request units and retry safely. Name it in {@code
 * spark.cassandra.connection.factory} when the Spark context is already running. Otherwise prefer
 * the plugin, which sets it, tunes the connector and holds one cap across all executors.
 */
public class CosmosCassandraConnectionFactory implements CassandraConnectionFactory {
  private static final long serialVersionUID = 1;

  static {
    ConnectorKeys.register();
  }

  /** Called by the connector. */
  public CosmosCassandraConnectionFactory() {}

  @Override
  public CqlSession createSession(CassandraConnectorConf conf) {
    return Sessions.open(conf);
  }

  /** Each task gets its own copy, and the connector shares a session only among equal ones. */
  @Override
  @SuppressWarnings("EqualsGetClass") // a subclass may build other sessions
  public boolean equals(@Nullable Object other) {
    return other != null && other.getClass() == getClass();
  }

  @Override
  public int hashCode() {
    return getClass().getName().hashCode();
  }
}
