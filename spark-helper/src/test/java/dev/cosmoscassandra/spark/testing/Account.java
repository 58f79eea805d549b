package dev.cosmoscassandra.spark.testing;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.retry.CosmosSession;
import java.io.File;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** All that a fixture knows of the account under test, so that another kind can stand in. */
interface Account extends AutoCloseable {
  /** The least that Spark needs to reach it. */
  Map<String, String> settings();

  /** A session that owes nothing to Spark. */
  CqlSession openSession();

  Optional<CosmosEmulator> emulator();

  @Override
  void close();

  /** Under the live profile, the account in the environment. The plugin finds it there itself. */
  record External(String connectionString, Optional<String> trustStore) implements Account {
    static External fromEnvironment() {
      return new External(
          System.getenv(Setting.CONNECTION_STRING_VARIABLE),
          Optional.ofNullable(System.getenv("COSMOS_CASSANDRA_TRUST_STORE")));
    }

    @Override
    public Map<String, String> settings() {
      return trustStore
          .map(path -> Map.of("spark.cassandra.connection.ssl.trustStore.path", path))
          .orElse(Map.of());
    }

    /** Paced, since nothing gets behind the service's meter. */
    @Override
    public CqlSession openSession() {
      CosmosSession.Builder builder = CosmosSession.builder(connectionString);
      trustStore.map(External::trusting).ifPresent(builder::sslContext);
      return builder.build();
    }

    @Override
    public Optional<CosmosEmulator> emulator() {
      return Optional.empty();
    }

    @Override
    public void close() {}

    @Override
    public String toString() {
      return "the account in the environment";
    }

    private static SSLContext trusting(String path) {
      try {
        TrustManagerFactory trust =
            TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(KeyStore.getInstance(new File(path), (char[]) null));
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
      } catch (GeneralSecurityException | IOException e) {
        throw new IllegalArgumentException("Cannot read COSMOS_CASSANDRA_TRUST_STORE=" + path, e);
      }
    }
  }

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
