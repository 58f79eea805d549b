package dev.cosmoscassandra.emulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.datastax.oss.driver.api.core.AllNodesFailedException;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.CqlSessionBuilder;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.config.ProgrammaticDriverConfigLoaderBuilder;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.ResultSet;
import com.datastax.oss.driver.api.core.ssl.ProgrammaticSslEngineFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** Sessions of the real driver, and what the tests do with them. */
final class Clients {
  static final String WEST = "West US";
  static final String EAST = "East US";

  private static final AtomicInteger NAMES = new AtomicInteger();
  private static CqlSession backend;

  private Clients() {}

  /** A driver that closes at once and reads no schema unless a test asks for it. */
  static ProgrammaticDriverConfigLoaderBuilder config() {
    return DriverConfigLoader.programmaticBuilder()
        .withDuration(DefaultDriverOption.REQUEST_TIMEOUT, Duration.ofSeconds(60))
        .withDuration(DefaultDriverOption.CONNECTION_INIT_QUERY_TIMEOUT, Duration.ofSeconds(60))
        .withDuration(DefaultDriverOption.CONTROL_CONNECTION_TIMEOUT, Duration.ofSeconds(60))
        .withDuration(DefaultDriverOption.METADATA_SCHEMA_REQUEST_TIMEOUT, Duration.ofSeconds(60))
        .withDuration(DefaultDriverOption.METADATA_SCHEMA_WINDOW, Duration.ofMillis(1))
        .withDuration(DefaultDriverOption.METADATA_TOPOLOGY_WINDOW, Duration.ofMillis(1))
        .withDuration(DefaultDriverOption.NETTY_TIMER_TICK_DURATION, Duration.ofMillis(10))
        .withString(DefaultDriverOption.RECONNECTION_POLICY_CLASS, "ConstantReconnectionPolicy")
        .withDuration(DefaultDriverOption.RECONNECTION_BASE_DELAY, Duration.ofMillis(50))
        .withBoolean(DefaultDriverOption.METADATA_SCHEMA_ENABLED, false)
        .withInt(DefaultDriverOption.NETTY_IO_SIZE, 1)
        .withInt(DefaultDriverOption.NETTY_IO_SHUTDOWN_QUIET_PERIOD, 0)
        .withInt(DefaultDriverOption.NETTY_ADMIN_SHUTDOWN_QUIET_PERIOD, 0);
  }

  static CqlSessionBuilder sessionOn(CosmosEmulator emulator) {
    return sessionOn(emulator, WEST);
  }

  static CqlSessionBuilder sessionOn(CosmosEmulator emulator, String region) {
    return CqlSession.builder()
        .addContactPoint(new InetSocketAddress(loopback(1), emulator.port()))
        .withLocalDatacenter(region)
        .withAuthCredentials(emulator.account(), emulator.key())
        .withSslEngineFactory(new ProgrammaticSslEngineFactory(emulator.sslContext()))
        .withConfigLoader(config().build());
  }

  static CqlSession connect(CosmosEmulator emulator) {
    return sessionOn(emulator).build();
  }

  static CqlSession plain(InetSocketAddress cassandra) {
    return CqlSession.builder()
        .addContactPoint(cassandra)
        .withLocalDatacenter("datacenter1")
        .withConfigLoader(config().build())
        .build();
  }

  /** One session on the plain Cassandra for all tests, which has the keyspace {@code ks}. */
  static synchronized CqlSession backend(CosmosEmulator emulator) {
    if (backend == null) {
      backend = plain(emulator.backendAddress());
      backend.execute(
          "CREATE KEYSPACE ks WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}");
    }
    return backend;
  }

  static String newName() {
    return "n" + NAMES.incrementAndGet();
  }

  /** Creates {@code ks.NAME (k int PRIMARY KEY, v text)} behind the gateway, with so many rows. */
  static String newTable(CosmosEmulator emulator, int rows) {
    String table = newName();
    CqlSession session = backend(emulator);
    session.execute("CREATE TABLE ks." + table + " (k int PRIMARY KEY, v text)");
    PreparedStatement insert = insert(session, table);
    BatchStatement batch = BatchStatement.newInstance(BatchType.UNLOGGED);
    session.execute(
        batch.addAll(
            IntStream.range(0, rows).mapToObj(k -> insert.bind(k, "x".repeat(88))).toList()));
    return table;
  }

  static PreparedStatement insert(CqlSession session, String table) {
    return session.prepare("INSERT INTO ks." + table + " (k, v) VALUES (?, ?)");
  }

  static List<Integer> storedKeys(CosmosEmulator emulator, String table) {
    return backend(emulator).execute("SELECT k FROM ks." + table).map(row -> row.getInt(0)).all();
  }

  static double charge(ResultSet result) {
    return result.getExecutionInfo().getIncomingPayload().get("RequestCharge").getDouble();
  }

  /** The server's error as the driver raises it, whether or not it tried the next node. */
  static Throwable failure(Runnable request) {
    Throwable thrown = catchThrowable(request::run);
    assertThat(thrown).as("the request's failure").isNotNull();
    return thrown instanceof AllNodesFailedException all && !all.getAllErrors().isEmpty()
        ? all.getAllErrors().values().iterator().next().get(0)
        : thrown;
  }

  static InetAddress loopback(int last) {
    try {
      return InetAddress.getByAddress(new byte[] {127, 0, 0, (byte) last});
    } catch (UnknownHostException e) {
      throw new AssertionError(e);
    }
  }
}
