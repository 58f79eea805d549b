package dev.cosmoscassandra.benchmarks.worker;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.spark.connector.cql.CassandraConnectionFactory;
import com.datastax.spark.connector.cql.CassandraConnectorConf;
import com.datastax.spark.connector.cql.DefaultConnectionFactory;
import com.datastax.spark.connector.cql.IpBasedContactInfo;
import com.datastax.spark.connector.cql.MultiplexingSchemaListener;
import org.jspecify.annotations.Nullable;

/** The connector's own session, but for Microsoft's retry policy with its default options. */
public final class RetryPolicyConnectionFactory implements CassandraConnectionFactory {
  private static final long serialVersionUID = 1;
  private static final String POLICY = "com.azure.cosmos.cassandra.CosmosRetryPolicy";

  @Override
  public CqlSession createSession(CassandraConnectorConf conf) {
    return CqlSession.builder()
        .withConfigLoader(
            DefaultConnectionFactory.connectorConfigBuilder(
                    conf, DriverConfigLoader.programmaticBuilder())
                .withString(DefaultDriverOption.RETRY_POLICY_CLASS, POLICY)
                .build())
        .withAuthProvider(((IpBasedContactInfo) conf.contactInfo()).authConf().authProvider().get())
        .withSchemaChangeListener(new MultiplexingSchemaListener())
        .build();
  }

  /** The connector shares a session only among tasks whose copies of the factory are equal. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RetryPolicyConnectionFactory;
  }

  @Override
  public int hashCode() {
    return POLICY.hashCode();
  }
}
