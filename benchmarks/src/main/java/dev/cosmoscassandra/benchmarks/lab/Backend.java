package dev.cosmoscassandra.benchmarks.lab;

import static dev.cosmoscassandra.benchmarks.worker.Job.KEYSPACE;
import static java.util.Objects.requireNonNull;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.CqlSessionBuilder;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchStatementBuilder;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.BoundStatement;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import dev.cosmoscassandra.benchmarks.worker.Job;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.apache.commons.lang3.RandomStringUtils;

/** The Cassandra behind every gateway, where tables are made and checked unmetered. Thread-safe. */
final class Backend implements AutoCloseable {
  static final String PAYLOAD = "x".repeat(Job.PAYLOAD_BYTES);

  private static final int BATCH_ROWS = 500;

  private final CqlSession session;
  private final Map<String, String> seeded = new HashMap<>();
  private int tables;

  Backend(InetSocketAddress address) {
    session = plainSession(address, "datacenter1").build();
    session.execute(
        "CREATE KEYSPACE "
            + KEYSPACE
            + " WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}"
            + " AND durable_writes = false");
  }

  /** The bare driver, set only to start and stop quickly. */
  static CqlSessionBuilder plainSession(InetSocketAddress address, String dataCentre) {
    return CqlSession.builder()
        .addContactPoint(address)
        .withLocalDatacenter(dataCentre)
        .withConfigLoader(
            DriverConfigLoader.programmaticBuilder()
                .withString(DefaultDriverOption.PROTOCOL_VERSION, "V4")
                .withBoolean(DefaultDriverOption.METADATA_SCHEMA_ENABLED, false)
                .withBoolean(DefaultDriverOption.REQUEST_LOG_WARNINGS, false)
                .withDuration(DefaultDriverOption.REQUEST_TIMEOUT, Duration.ofMinutes(2))
                .withInt(DefaultDriverOption.NETTY_IO_SIZE, 1)
                .withInt(DefaultDriverOption.NETTY_IO_SHUTDOWN_QUIET_PERIOD, 0)
                .withInt(DefaultDriverOption.NETTY_ADMIN_SHUTDOWN_QUIET_PERIOD, 0)
                .build());
  }

  static String insertInto(String table) {
    return "INSERT INTO " + KEYSPACE + "." + table + " (id, payload) VALUES (?, ?)";
  }

  String create() {
    return create("id bigint PRIMARY KEY, payload text");
  }

  private synchronized String create(String columns) {
    String table = "t" + ++tables;
    session.execute("CREATE TABLE " + KEYSPACE + "." + table + " (" + columns + ")");
    return table;
  }

  /** A table whose partition key is an int, for which the service's token function is known. */
  String createKeyed() {
    return create("pk int, id bigint, payload text, PRIMARY KEY (pk, id)");
  }

  /** A table with the ids below {@code rows}. It is filled once, and must only be read. */
  synchronized String seeded(long rows, int payloadBytes) {
    return seeded.computeIfAbsent(
        rows + " of " + payloadBytes,
        key -> {
          String table = create();
          PreparedStatement insert = session.prepare(insertInto(table));
          Random random = new Random(1);
          seed(rows, id -> insert.bind(id, letters(payloadBytes, random)));
          return table;
        });
  }

  /** The same for a keyed table, with one row to a key. */
  synchronized String seededKeyed(long rows) {
    return seeded.computeIfAbsent(
        rows + " keyed",
        key -> {
          String table = createKeyed();
          PreparedStatement insert =
              session.prepare(
                  "INSERT INTO " + KEYSPACE + "." + table + " (pk, id, payload) VALUES (?, ?, ?)");
          seed(rows, id -> insert.bind(Math.toIntExact(id), id, PAYLOAD));
          return table;
        });
  }

  /** Leaves out negative ids, which are a neighbour's. */
  long count(String table) {
    String query = "SELECT count(*) FROM " + KEYSPACE + "." + table + " WHERE id >= 0";
    return requireNonNull(session.execute(query + " ALLOW FILTERING").one()).getLong(0);
  }

  void truncate(String table) {
    session.execute("TRUNCATE " + KEYSPACE + "." + table);
  }

  /** Spares later measurements the flushing and compaction of these rows. */
  synchronized void drop(String table) {
    session.execute("DROP TABLE IF EXISTS " + KEYSPACE + "." + table);
  }

  @Override
  public void close() {
    session.close();
  }

  private void seed(long rows, LongFunction<BoundStatement> insert) {
    for (long first = 0; first < rows; first += BATCH_ROWS) {
      BatchStatementBuilder batch = BatchStatement.builder(BatchType.UNLOGGED);
      LongStream.range(first, Math.min(rows, first + BATCH_ROWS))
          .mapToObj(insert)
          .forEach(batch::addStatement);
      session.execute(batch.build());
    }
  }

  /** Random letters, which a column store cannot compress away. */
  private static String letters(int count, Random random) {
    return RandomStringUtils.random(count, 'a', 'z' + 1, false, false, null, random);
  }
}
