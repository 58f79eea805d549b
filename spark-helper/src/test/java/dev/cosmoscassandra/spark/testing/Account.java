package dev.cosmoscassandra.spark.testing;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** All that a fixture knows of the account under test, so that another kind can stand in. */
interface Account extends AutoCloseable {
  /** The least that Spark needs to reach it. */
  Map<String, String> settings();

  /** A session that owes nothing to Spark. */
  CqlSession openSession();

  Optional<CosmosEmulator> emulator();

  @Override
  void close();

  /** An emulator, whose plain session goes behind the gateway and is not metered. */
  record Emulated(CosmosEmulator gateway) implements Account {
    @Override
    public Map<String, String> settings() {
      return Map.of(
          Setting.CONNECTION_STRING.key(),
          gateway.connectionString(),
          "spark.cassandra.connection.ssl.trustStore.path",
          gateway.trustStore().toString(),
          "spark.cassandra.connection.ssl.trustStore.password",
          gateway.trustStorePassword());
    }

    @Override
    public CqlSession openSession() {
      Duration patience = Duration.ofMinutes(1);
      return CqlSession.builder()
          .addContactPoint(gateway.backendAddress())
          .withLocalDatacenter("datacenter1")
          .withConfigLoader(
              DriverConfigLoader.programmaticBuilder()
                  .withString(DefaultDriverOption.PROTOCOL_VERSION, "V4")
                  .withBoolean(DefaultDriverOption.METADATA_SCHEMA_ENABLED, false)
                  .withDuration(DefaultDriverOption.REQUEST_TIMEOUT, patience)
                  .withDuration(DefaultDriverOption.CONNECTION_INIT_QUERY_TIMEOUT, patience)
                  .withDuration(DefaultDriverOption.CONTROL_CONNECTION_TIMEOUT, patience)
                  .withInt(DefaultDriverOption.NETTY_IO_SHUTDOWN_QUIET_PERIOD, 0)
                  .withInt(DefaultDriverOption.NETTY_ADMIN_SHUTDOWN_QUIET_PERIOD, 0)
                  .build())
          .build();
    }

    @Override
    public Optional<CosmosEmulator> emulator() {
      return Optional.of(gateway);
    }

    @Override
    public void close() {
      gateway.close();
    }
  }
}
