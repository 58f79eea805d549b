package dev.cosmoscassandra.connection.internal;

import com.datastax.spark.connector.cql.CassandraConnectorConf;
import com.datastax.spark.connector.util.ConfigParameter;
import com.datastax.spark.connector.util.DeprecatedConfigParameter;
import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.connection.internal.settings.SparkConfs;
import java.util.Locale;
import scala.Option;

/** The connector's settings that we read or add to. */
public final class ConnectorKeys {
  public static final String HOST = "spark.cassandra.connection.host";
  public static final String SSL_ENABLED = "spark.cassandra.connection.ssl.enabled";
  public static final String FACTORY = "spark.cassandra.connection.factory";
  public static final String AUTH_FACTORY = "spark.cassandra.auth.conf.factory";

  /** Microsoft's HDInsight guide still gives it, and the connector throws on it. */
  public static final String OLD_POOL_SIZE =
      "spark.cassandra.connection.connections_per_executor_max";

  private ConnectorKeys() {}

  /** Adds to the connector's list of deprecated keys, which it applies to every configuration. */
  public static void register() {
    Option<ConfigParameter<Option<Object>>> poolSize =
        Option.apply(CassandraConnectorConf.RemoteConnectionsPerExecutorParam());
    DeprecatedConfigParameter.apply(OLD_POOL_SIZE, poolSize, value -> value, "connector 3.0", "");
    if (!SettingsCarrier.class.getName().equals(SparkConfs.ofContext().get(AUTH_FACTORY))) {
      // Without the plugin, only this list sees the options of a read or write, in lower case.
      String option = Setting.THROUGHPUT_LIMIT.key().toLowerCase(Locale.ROOT);
      DeprecatedConfigParameter.apply(
          option, Option.empty(), value -> value, "as an option", SettingsCarrier.CAP_REMEDY);
    }
  }
}
