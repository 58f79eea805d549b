package dev.cosmoscassandra.connection.internal;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.CqlSessionBuilder;
import com.datastax.oss.driver.api.core.auth.AuthProvider;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.config.ProgrammaticDriverConfigLoaderBuilder;
import com.datastax.spark.connector.cql.CassandraConnectorConf;
import com.datastax.spark.connector.cql.ContactInfo;
import com.datastax.spark.connector.cql.DefaultConnectionFactory;
import com.datastax.spark.connector.cql.IpBasedContactInfo;
import com.datastax.spark.connector.cql.MultiplexingSchemaListener;
import com.datastax.spark.connector.cql.ProfileFileBasedContactInfo;
import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.connection.internal.settings.Settings;
import dev.cosmoscassandra.connection.internal.settings.SparkConfs;
import dev.cosmoscassandra.connection.internal.task.Callers;
import dev.cosmoscassandra.retry.internal.ConnectionString;
import dev.cosmoscassandra.retry.internal.driver.Destination;
import dev.cosmoscassandra.retry.internal.driver.PacedSessionBuilder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.apache.spark.TaskContext;
import scala.Option;
import scala.collection.Iterator;

/** Opens a session as the connector would, with what an account needs on top. */
public final class Sessions {
  /** Microsoft advises several, as each goes to another machine behind the load balancer. */
  public static final int POOL_SIZE = 8;

  public static final Duration LONGEST_RECONNECTION_DELAY = Duration.ofSeconds(2);

  private Sessions() {}

  public static CqlSession open(CassandraConnectorConf conf) {
    ContactInfo contact = conf.contactInfo();
    if (contact instanceof IpBasedContactInfo) {
      return toHosts(conf, (IpBasedContactInfo) contact);
    }
    if (contact instanceof ProfileFileBasedContactInfo) {
      return byProfile(((ProfileFileBasedContactInfo) contact).path());
    }
    return DefaultConnectionFactory.createSession(conf); // a cloud bundle is never Cosmos
  }

  /** Where a session with these contact points goes. */
  public static Endpoint endpoint(IpBasedContactInfo contact) {
    return endpoint(contact, intent(contact));
  }

  static <T> List<T> list(Iterator<T> elements) {
    List<T> list = new ArrayList<>();
    while (elements.hasNext()) {
      list.add(elements.next());
    }
    return list;
  }

  private static CqlSession toHosts(CassandraConnectorConf conf, IpBasedContactInfo contact) {
    Intent intent = intent(contact);
    Endpoint endpoint = endpoint(contact, intent);
    Settings settings = intent.settings();
    Function<Map<String, String>, Settings> ofJob =
        contact.authConf() instanceof Carried ? job -> settings : sameAccount(intent, endpoint);
    CqlSessionBuilder builder =
        builder(endpoint.address(), endpoint.isAccount(), settings, new Callers(ofJob))
            .withConfigLoader(driverOptions(conf, endpoint));
    Option<AuthProvider> credentials = contact.authConf().authProvider();
    if (endpoint.credentials().isPresent()) {
      ConnectionString account = endpoint.credentials().get();
      builder.withAuthCredentials(account.username(), account.key());
    } else if (credentials.isDefined()) {
      builder.withAuthProvider(credentials.get());
    }
    if (endpoint.usesTls()) {
      boolean verify = endpoint.hasCosmosName() || settings.get(Setting.VERIFY_HOST_NAME);
      builder.withSslEngineFactory(ConnectorTls.of(contact.cassandraSSLConf(), verify));
    }
    return builder.build();
  }

  /** As in the connector, the file alone gives the address, TLS and credentials. */
  private static CqlSession byProfile(String path) {
    DriverConfigLoader loader =
        DriverConfigLoader.fromUrl(DefaultConnectionFactory.maybeGetLocalFile(path));
    List<String> contacts =
        loader
            .getInitialConfig()
            .getDefaultProfile()
            .getStringList(DefaultDriverOption.CONTACT_POINTS, Collections.singletonList(path));
    String address = String.join(",", contacts);
    boolean account = ConnectionString.isCosmosHost(address.replaceFirst(":[0-9]+$", ""));
    return builder(address, account, new Settings(SparkConfs.ambient()), new Callers(Settings::new))
        .withConfigLoader(loader)
        .build();
  }

  private static CqlSessionBuilder builder(
      String address, boolean account, Settings settings, Callers callers) {
    Destination destination =
        new Destination(
            address,
            account,
            settings.get(Setting.PREFERRED_REGIONS),
            settings.get(Setting.MULTI_REGION_WRITES));
    return new PacedSessionBuilder(destination, callers)
        // Spark's driver reads the table's schema before it starts any task.
        .reachedElsewhere(TaskContext.get() != null)
        .withApplicationName(
            "Spark-Cassandra-Connector-"
                + SparkConfs.ofContext().getOrDefault("spark.app.id", "NoAppID"))
        .withSchemaChangeListener(new MultiplexingSchemaListener());
  }

  private static DriverConfigLoader driverOptions(CassandraConnectorConf conf, Endpoint endpoint) {
    ProgrammaticDriverConfigLoaderBuilder options =
        DefaultConnectionFactory.connectorConfigBuilder(
            conf, DriverConfigLoader.programmaticBuilder());
    if (endpoint.isAccount()) {
      PacedSessionBuilder.forAccount(options)
          .withStringList(
              DefaultDriverOption.CONTACT_POINTS, Collections.singletonList(endpoint.address()))
          .withBoolean(DefaultDriverOption.RESOLVE_CONTACT_POINTS, false);
      // The plugin sets these two as well. Without it they would keep the connector's defaults.
      if (conf.remoteConnectionsPerExecutor().isEmpty()) {
        options.withInt(DefaultDriverOption.CONNECTION_POOL_REMOTE_SIZE, POOL_SIZE);
      }
      if (conf.maxReconnectionDelayMillis() == Duration.ofMinutes(1).toMillis()) {
        long longest =
            Math.max(conf.minReconnectionDelayMillis(), LONGEST_RECONNECTION_DELAY.toMillis());
        options.withDuration(
            DefaultDriverOption.RECONNECTION_MAX_DELAY, Duration.ofMillis(longest));
      }
    }
    return options.build();
  }

  private static Intent intent(IpBasedContactInfo contact) {
    if (contact.authConf() instanceof Carried) {
      return ((Carried) contact.authConf()).intent();
    }
    Map<String, String> ambient = SparkConfs.ambient();
    return new Intent(ambient, ambient);
  }

  private static Endpoint endpoint(IpBasedContactInfo contact, Intent intent) {
    return Endpoint.of(
        list(contact.hosts().iterator()),
        contact.cassandraSSLConf().enabled(),
        intent,
        contact.authConf() instanceof Carried);
  }

  /**
   * Without the plugin, the connector's session cache cannot see the connection string, and would
   * go on writing to the old account after a change.
   */
  private static Function<Map<String, String>, Settings> sameAccount(
      Intent intent, Endpoint endpoint) {
    boolean byStringAlone = endpoint.credentials().isPresent() && !intent.host().isPresent();
    return job -> {
      Settings settings = new Settings(job);
      String now =
          settings
              .get(Setting.CONNECTION_STRING)
              .map(account -> account.host() + ":" + account.port())
              .orElse(endpoint.address());
      if (byStringAlone && !Objects.equals(now, endpoint.address())) {
        throw new IllegalStateException(
            "Cannot change "
                + Setting.CONNECTION_STRING.key()
                + " from "
                + endpoint.address()
                + " to "
                + now
                + " without the plugin: set "
                + ConnectorKeys.HOST
                + "="
                + now
                + " as well");
      }
      return settings;
    };
  }
}
