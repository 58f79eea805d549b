package dev.cosmoscassandra.examples;

import static java.util.Arrays.asList;
import static java.util.Collections.nCopies;
import static java.util.Collections.singletonMap;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.spark.connector.cql.CassandraConnector;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;

/**
 * One of the migration's three servers, with its table of orders. Rows are seeded and checked in
 * the Cassandra behind the emulator, so the check owes nothing to Spark or to the library.
 */
final class MigrationServer {
  static final String KEYSPACE = "shop";
  static final String TABLE = "orders";

  private static final String CONNECTION_STRING = "spark.cosmosCassandra.connectionString";
  private static final int ORDERS = 300;
  private static final int STALE_ORDERS = 40;
  private static final String CREATE_KEYSPACE =
      "CREATE KEYSPACE shop"
          + " WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}";
  private static final String CREATE_TABLE =
      "CREATE TABLE shop.orders (customer int, id int, status text, cents bigint, note text,"
          + " items frozen<list<text>>, tags set<text>, PRIMARY KEY (customer, id))";

  /** The service refuses a client's own write time without the three cell-level options. */
  private static final String ACCOUNT_OPTIONS =
      " WITH cosmosdb_provisioned_throughput = 400"
          + " AND cosmosdb_cell_level_timestamp = true"
          + " AND cosmosdb_cell_level_timestamp_tombstones = true"
          + " AND cosmosdb_cell_level_timetolive = true";

  private final String name;
  private final Map<String, String> options;
  private final String backendAddress;

  private MigrationServer(String name, Map<String, String> options, String backendAddress) {
    this.name = name;
    this.options = options;
    this.backendAddress = backendAddress;
  }

  static MigrationServer plainCassandra(SparkConf conf) {
    String address = emulatorSetting(conf, "plainCassandra");
    Map<String, String> options = new HashMap<>();
    options.put("spark.cassandra.connection.host", address);
    // The emulator's settings turn TLS on for the whole application.
    options.put("spark.cassandra.connection.ssl.enabled", "false");
    return new MigrationServer("plain Cassandra", options, address);
  }

  static MigrationServer firstAccount(SparkConf conf) {
    return new MigrationServer(
        "the first account",
        singletonMap(CONNECTION_STRING, conf.get(CONNECTION_STRING)),
        emulatorSetting(conf, "backend"));
  }

  static MigrationServer secondAccount(SparkConf conf) {
    return new MigrationServer(
        "the second account",
        singletonMap(CONNECTION_STRING, emulatorSetting(conf, "second.secretConnectionString")),
        emulatorSetting(conf, "second.backend"));
  }

  /** The options that aim a read or a write at this server. An account's hold its key. */
  Map<String, String> options() {
    return options;
  }

  /** Creates the table to be copied, with orders that were written an hour apart, long ago. */
  void createOrders() {
    try (CqlSession backend = connect(backendAddress)) {
      backend.execute(CREATE_KEYSPACE);
      backend.execute(CREATE_TABLE);
      insert(backend, 0, ORDERS, "paid", Instant.parse("2024-01-01T00:00:00Z"));
    }
  }

  /**
   * Creates an account's table, with rows that only an overwrite removes: half have keys that the
   * source lacks, and half have the source's keys and later write times.
   */
  void createStaleOrders(SparkSession spark) {
    SparkConf conf = spark.sparkContext().getConf();
    options.forEach(conf::set);
    try (CqlSession account = CassandraConnector.apply(conf).openSession()) {
      account.execute(CREATE_KEYSPACE);
      account.execute(CREATE_TABLE + ACCOUNT_OPTIONS);
    }
    int firstId = ORDERS - STALE_ORDERS / 2;
    try (CqlSession backend = connect(backendAddress)) {
      insert(
          backend, firstId, firstId + STALE_ORDERS, "stale", Instant.parse("2024-06-01T00:00:00Z"));
    }
  }

  TableSnapshot snapshot() {
    try (CqlSession backend = connect(backendAddress)) {
      return TableSnapshot.read(
          backend,
          KEYSPACE + "." + TABLE,
          asList("customer", "id"),
          asList("status", "cents", "note", "items", "tags"));
    }
  }

  private static void insert(
      CqlSession backend, int fromId, int toId, String status, Instant firstWrite) {
    PreparedStatement insert =
        backend.prepare(
            "INSERT INTO shop.orders (customer, id, status, cents, note, items, tags)"
                + " VALUES (?, ?, ?, ?, ?, ?, ?) USING TIMESTAMP ? AND TTL ?");
    for (int id = fromId; id < toId; id++) {
      long writeTimeMicros = firstWrite.plus(Duration.ofHours(id)).toEpochMilli() * 1000 + id;
      int ttlSeconds = id % 3 == 0 ? 86_400 + 3_600 * id : 0;
      backend.execute(
          insert.bind(
              id % 25,
              id,
              status,
              500 + id * 37L % 9500,
              id % 4 == 0 ? "Leave at door " + id : null,
              id % 50 == 49 ? null : nCopies(id % 4, "sku-" + id % 7),
              id % 5 == 0 ? null : new HashSet<>(asList("web", "week-" + id / 168)),
              writeTimeMicros,
              ttlSeconds));
    }
  }

  private static String emulatorSetting(SparkConf conf, String name) {
    String key = "spark.emulator." + name;
    if (!conf.contains(key)) {
      throw new IllegalStateException(
          "Cannot find " + key + ": this example needs the emulator of `examples/run migrate`");
    }
    return conf.get(key);
  }

  private static CqlSession connect(String address) {
    int colon = address.lastIndexOf(':');
    // The driver's default timeouts of a few seconds are too short for a busy laptop.
    Duration patience = Duration.ofMinutes(1);
    return CqlSession.builder()
        .addContactPoint(
            new InetSocketAddress(
                address.substring(0, colon), Integer.parseInt(address.substring(colon + 1))))
        .withLocalDatacenter("datacenter1")
        .withConfigLoader(
            DriverConfigLoader.programmaticBuilder()
                .withDuration(DefaultDriverOption.REQUEST_TIMEOUT, patience)
                .withDuration(DefaultDriverOption.CONNECTION_INIT_QUERY_TIMEOUT, patience)
                .withDuration(DefaultDriverOption.CONTROL_CONNECTION_TIMEOUT, patience)
                .withBoolean(DefaultDriverOption.METADATA_SCHEMA_ENABLED, false)
                .withInt(DefaultDriverOption.NETTY_IO_SHUTDOWN_QUIET_PERIOD, 0)
                .withInt(DefaultDriverOption.NETTY_ADMIN_SHUTDOWN_QUIET_PERIOD, 0)
                .build())
        .build();
  }

  @Override
  public String toString() {
    return name;
  }
}
