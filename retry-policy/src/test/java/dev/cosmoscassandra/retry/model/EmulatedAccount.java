package dev.cosmoscassandra.retry.model;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.config.OptionsMap;
import com.datastax.oss.driver.api.core.config.TypedDriverOption;
import com.datastax.oss.driver.api.core.cql.Row;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.retry.CosmosSession;
import dev.cosmoscassandra.retry.Hosts;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** An account's emulator, with a keyspace for each history that runs at the same time. */
final class EmulatedAccount implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /** The model's own write times are below this, and all real ones are above. */
  private static final long OWN_WRITE_TIMES = 1_000_000;

  private final CosmosEmulator emulator;
  private final CqlSession behindTheGateway;

  EmulatedAccount(Account account, CosmosEmulator.Builder builder) {
    String name = "model-" + account.name().toLowerCase(Locale.ROOT);
    String host = name + ".cassandra.cosmos.azure.com";
    Hosts.map(host, "127.0.0.1");
    emulator =
        builder
            .hostName(host)
            .account(name)
            .clientTimestamps(account.honoursClientTimestamps())
            .start();
    behindTheGateway =
        CqlSession.builder()
            .addContactPoint(emulator.backendAddress())
            .withLocalDatacenter("datacenter1")
            .withConfigLoader(options(PATIENCE, List.of()))
            .build();
  }

  CosmosEmulator emulator() {
    return emulator;
  }

  void create(List<String> keyspaces) {
    try (CqlSession session = connect(options(PATIENCE, List.of()))) {
      for (String keyspace : keyspaces) {
        session.execute(
            "CREATE KEYSPACE " + keyspace + " WITH cosmosdb_provisioned_throughput = 10000");
        session.execute(
            """
            CREATE TABLE %s.%s (p bigint, c int, v int, l list<int>, s set<int>, m map<int, int>,
              PRIMARY KEY (p, c)) WITH cosmosdb_cell_level_timestamp = true
              AND cosmosdb_cell_level_timestamp_tombstones = true
              AND cosmosdb_cell_level_timetolive = true"""
                .formatted(keyspace, Writes.ROWS));
        session.execute(
            "CREATE TABLE %s.%s (p bigint, c int, n counter, PRIMARY KEY (p, c))"
                .formatted(keyspace, Writes.COUNTERS));
      }
    }
  }

  /** The session under test. */
  CqlSession connect(String keyspace, Duration requestTimeout) {
    return connect(options(requestTimeout, List.of(keyspace)));
  }

  Contents read(String keyspace, List<Long> partitions) {
    Contents contents = new Contents();
    for (Row found :
        select("v, ttl(v) AS t, writetime(v) AS w, l, s, m", keyspace, Writes.ROWS, partitions)) {
      StoredRow row = contents.row(key(found));
      row.inserted = true;
      if (!found.isNull("v")) {
        int ttl = Math.round((float) found.getInt("t") / Writes.TTL_STEP) * Writes.TTL_STEP;
        long writeTime = found.getLong("w");
        row.setValue(found.getInt("v"), ttl, writeTime < OWN_WRITE_TIMES ? writeTime : 0);
      }
      row.setList(found.getList("l", Integer.class));
      row.setSet(found.getSet("s", Integer.class));
      row.setMap(found.getMap("m", Integer.class, Integer.class));
    }
    for (Row found : select("n", keyspace, Writes.COUNTERS, partitions)) {
      contents.count(key(found), found.getLong("n"));
    }
    return contents;
  }

  @Override
  public void close() {
    behindTheGateway.close();
    emulator.close();
  }

  private List<Row> select(String columns, String keyspace, String table, List<Long> partitions) {
    String cql = "SELECT p, c, %s FROM %s.%s WHERE p IN ?".formatted(columns, keyspace, table);
    return behindTheGateway.execute(behindTheGateway.prepare(cql).bind(partitions)).all();
  }

  private static RowKey key(Row row) {
    return new RowKey(row.getLong("p"), row.getInt("c"));
  }

  private CqlSession connect(DriverConfigLoader options) {
    return CosmosSession.builder(emulator.connectionString())
        .sslContext(emulator.sslContext())
        .retryDeadline(PATIENCE)
        .customize(driver -> driver.withConfigLoader(options))
        .build();
  }

  /** A driver that is cheap to open and close, and reads the schema of only these keyspaces. */
  private static DriverConfigLoader options(Duration requestTimeout, List<String> keyspaces) {
    OptionsMap options = OptionsMap.driverDefaults();
    options.put(TypedDriverOption.REQUEST_TIMEOUT, requestTimeout);
    options.put(TypedDriverOption.CONNECTION_INIT_QUERY_TIMEOUT, PATIENCE);
    options.put(TypedDriverOption.CONTROL_CONNECTION_TIMEOUT, PATIENCE);
    options.put(TypedDriverOption.METADATA_SCHEMA_REQUEST_TIMEOUT, PATIENCE);
    options.put(TypedDriverOption.METADATA_SCHEMA_ENABLED, !keyspaces.isEmpty());
    options.put(TypedDriverOption.METADATA_SCHEMA_REFRESHED_KEYSPACES, keyspaces);
    options.put(TypedDriverOption.METADATA_SCHEMA_WINDOW, Duration.ofMillis(1));
    options.put(TypedDriverOption.RECONNECTION_BASE_DELAY, Duration.ofMillis(50));
    options.put(TypedDriverOption.REPREPARE_ENABLED, false);
    options.put(TypedDriverOption.NETTY_IO_SIZE, 1);
    options.put(TypedDriverOption.NETTY_ADMIN_SIZE, 1);
    options.put(TypedDriverOption.NETTY_IO_SHUTDOWN_QUIET_PERIOD, 0);
    options.put(TypedDriverOption.NETTY_ADMIN_SHUTDOWN_QUIET_PERIOD, 0);
    return DriverConfigLoader.fromMap(options);
  }
}
