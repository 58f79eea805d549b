package dev.cosmoscassandra.spark.internal.plugin;

import dev.cosmoscassandra.connection.CosmosCassandraConnectionFactory;
import dev.cosmoscassandra.connection.internal.ConnectorKeys;
import dev.cosmoscassandra.connection.internal.ConnectorSessions;
import dev.cosmoscassandra.connection.internal.account.ConnectionTarget;
import dev.cosmoscassandra.connection.internal.connector.ConnectionDecider;
import dev.cosmoscassandra.connection.internal.connector.ConnectorHooks;
import dev.cosmoscassandra.connection.internal.connector.LayerReader;
import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.connection.internal.settings.SparkConfs;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.spark.SparkConf;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks a starting context's settings and fills in those that the user left out. */
public final class Defaults {
  private static final Logger LOG = LoggerFactory.getLogger(Defaults.class);
  private static final String CONNECTOR = "spark.cassandra.";
  private static final String REDACTION = "spark.redaction.regex";

  private final SparkConf conf;
  private final Map<String, String> filled = new LinkedHashMap<>();

  private Defaults(SparkConf conf) {
    this.conf = conf;
  }

  /** Changes {@code conf}, and returns what it added. */
  public static Map<String, String> apply(SparkConf conf) {
    Map<String, String> given = SparkConfs.of(conf);
    ConnectionTarget target = ConnectionDecider.atStartUp(given);
    Defaults defaults = new Defaults(conf);
    defaults.redact();
    // Also loads the factory, which must register the old pool-size key before the connector looks.
    defaults.fill(
        ConnectorKeys.FACTORY, new CosmosCassandraConnectionFactory().getClass().getName());
    if (!ConnectorHooks.isOurFactory(conf.get(ConnectorKeys.FACTORY))) {
      LOG.warn(
          "{}={} is not this library's factory, so requests are neither paced nor capped. Remove the setting.",
          ConnectorKeys.FACTORY,
          conf.get(ConnectorKeys.FACTORY));
      return defaults.filled;
    }
    defaults.fillHost(target);
    defaults.tune();
    LOG.info("Set where you had set none: {}", defaults.filled);
    return defaults.filled;
  }

  private void tune() {
    // A batch costs what its rows cost, and the service limits its size and may apply part of it.
    fill(CONNECTOR + "output.batch.size.rows", "1", CONNECTOR + "output.batch.size.bytes");
    if (conf.get(CONNECTOR + "output.batch.size.rows", "").equals("1")) {
      // With nothing to group, the connector's 1,000 would only hold that many rows in memory.
      fill(CONNECTOR + "output.batch.grouping.buffer.size", "1");
    }
    // Only an upper bound for each task: the pace decides how many are really in flight.
    fill(CONNECTOR + "output.concurrent.writes", "500");
    // A page is charged after it is served, so a large one overdraws a small table for seconds.
    fill(CONNECTOR + "input.fetch.sizeInRows", "500", CONNECTOR + "input.fetch.size_in_rows");
    fill(
        CONNECTOR + "connection.remoteConnectionsPerExecutor",
        String.valueOf(ConnectorSessions.POOL_SIZE),
        ConnectorKeys.OLD_POOL_SIZE);
    fill(CONNECTOR + "connection.timeoutMS", "15000", CONNECTOR + "connection.timeout_ms");
    // With server-side retry, the service holds a throttled request for up to a minute.
    fill(CONNECTOR + "read.timeoutMS", "90000", CONNECTOR + "read.timeout_ms");
    fill(
        CONNECTOR + "connection.reconnectionDelayMS.max",
        String.valueOf(ConnectorSessions.LONGEST_RECONNECTION_DELAY.toMillis()),
        CONNECTOR + "connection.reconnectionDelayMS.min",
        CONNECTOR + "connection.reconnection_delay_ms.min",
        CONNECTOR + "connection.reconnection_delay_ms.max");
  }

  /** For the connector's messages, and so that it does not look up its default host. */
  private void fillHost(ConnectionTarget target) {
    if (target.kind() == ConnectionTarget.Kind.CONNECTION_STRING) {
      if (conf.get(ConnectorKeys.HOST, "").isEmpty()) {
        fill(ConnectorKeys.HOST, target.address());
        conf.set(LayerReader.FILLED_HOST, target.address());
      }
    } else if (conf.contains(ConnectorKeys.HOST)) {
      Map<String, String> withoutHost = SparkConfs.of(conf);
      withoutHost.remove(ConnectorKeys.HOST);
      ConnectionTarget account = ConnectionDecider.atStartUp(withoutHost);
      if (account.kind() == ConnectionTarget.Kind.CONNECTION_STRING) {
        LOG.warn(
            "{}={} stays the default host. The connection string applies only to reads and writes with the option {}={}.",
            ConnectorKeys.HOST,
            conf.get(ConnectorKeys.HOST),
            ConnectorKeys.HOST,
            account.address());
      }
    }
  }

  /** Spark's own pattern hides any value with "password" in it; a user's pattern may not. */
  private void redact() {
    if (conf.contains(REDACTION)) {
      conf.set(
          REDACTION,
          "(?:" + conf.get(REDACTION) + ")|(?i:password|" + Setting.CONNECTION_STRING.key() + ")");
    }
  }

  /** Sets a key, unless it or one that it would override is set. */
  private void fill(String key, String value, String... rivals) {
    if (!conf.contains(key) && Arrays.stream(rivals).noneMatch(conf::contains)) {
      conf.set(key, value);
      filled.put(key, value);
    }
  }
}
