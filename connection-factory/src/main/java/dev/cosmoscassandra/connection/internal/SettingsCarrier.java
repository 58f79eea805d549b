package dev.cosmoscassandra.connection.internal;

import com.datastax.spark.connector.cql.AuthConf;
import com.datastax.spark.connector.cql.AuthConfFactory;
import com.datastax.spark.connector.cql.DefaultAuthConfFactory;
import dev.cosmoscassandra.connection.internal.connector.ConnectionDecider;
import dev.cosmoscassandra.connection.internal.connector.ConnectorHooks;
import org.apache.spark.SparkConf;
import scala.collection.immutable.Set;

/**
 * Carries the decision of where to connect to the connection factory. Its name is a documented
 * setting's value.
 *
 * <p>The connector shows an authentication factory the whole configuration of each read or write,
 * on the driver, and ships its answer with each task as part of the session's identity. So a bad
 * setting fails before any task starts, a changed one gets a new session, and a key from the
 * driver's environment never enters Spark's settings.
 */
public final class SettingsCarrier implements AuthConfFactory {
  @Override
  public AuthConf authConf(SparkConf conf) {
    return ConnectorHooks.isOurFactory(conf.get(ConnectorKeys.FACTORY, ""))
        ? ConnectionDecider.decide(conf)
        : DefaultAuthConfFactory.authConf(conf);
  }

  @Override
  public Set<String> properties() {
    return ConnectorHooks.authKeys();
  }
}
