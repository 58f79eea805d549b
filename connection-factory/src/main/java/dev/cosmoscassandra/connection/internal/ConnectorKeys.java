package dev.cosmoscassandra.connection.internal;

/** The connector's settings that we read or add to. */
public final class ConnectorKeys {
  public static final String HOST = "spark.cassandra.connection.host";
  public static final String PORT = "spark.cassandra.connection.port";
  public static final String USERNAME = "spark.cassandra.auth.username";
  public static final String PASSWORD = "spark.cassandra.auth.password";
  public static final String PROFILE = "spark.cassandra.connection.config.profile.path";
  public static final String CLOUD_BUNDLE = "spark.cassandra.connection.config.cloud.path";
  public static final String SSL_ENABLED = "spark.cassandra.connection.ssl.enabled";
  public static final String FACTORY = "spark.cassandra.connection.factory";
  public static final String AUTH_FACTORY = "spark.cassandra.auth.conf.factory";

  /** Microsoft's HDInsight guide still gives it, and the connector throws on it. */
  public static final String OLD_POOL_SIZE =
      "spark.cassandra.connection.connections_per_executor_max";

  private ConnectorKeys() {}
}
