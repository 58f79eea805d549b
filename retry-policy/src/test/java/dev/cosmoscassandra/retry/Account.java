package dev.cosmoscassandra.retry;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Injection;
import dev.cosmoscassandra.emulator.Requests;
import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.retry.internal.call.TableTraffic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * An emulator under a Cosmos host name of its own, with rows of its own in three shared tables:
 * each test writes under its own partition {@link #id}, which spares Cassandra a schema change.
 */
final class Account implements AutoCloseable {
  private static final AtomicInteger COUNT = new AtomicInteger();
  private static boolean schemaExists;

  final int id = COUNT.incrementAndGet();
  final String host = "test" + id + ".cassandra.cosmos.azure.com";
  final CosmosEmulator emulator;
  private final List<CqlSession> sessions = new ArrayList<>();

  Account() {
    this(builder -> builder);
  }

  Account(UnaryOperator<CosmosEmulator.Builder> options) {
    Hosts.map(host, "127.0.0.1");
    createSchema();
    emulator = options.apply(CosmosEmulator.builder().hostName(host)).start();
    List.of("rows", "other", "counts")
        .forEach(table -> emulator.setThroughput("ks", table, 100_000, 10));
  }

  private static synchronized void createSchema() {
    if (schemaExists) {
      return;
    }
    try (CosmosEmulator first = CosmosEmulator.builder().start();
        CqlSession session =
            CosmosSession.builder(first.connectionString())
                .sslContext(first.sslContext())
                .build()) {
      session.execute(
          "CREATE KEYSPACE ks WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}");
      session.execute(
          "CREATE TABLE ks.rows (test int, id int, text text, list list<int>, tags set<int>, pairs map<int, int>, fixed frozen<list<int>>, PRIMARY KEY (test, id))");
      session.execute("CREATE TABLE ks.other (test int PRIMARY KEY)");
      session.execute(
          "CREATE TABLE ks.counts (test int, id int, n counter, PRIMARY KEY ((test, id)))");
    }
    schemaExists = true;
  }

  CosmosSession.Builder builder() {
    return CosmosSession.builder(emulator.connectionString()).sslContext(emulator.sslContext());
  }

  CqlSession connect() {
    return connect(builder());
  }

  CqlSession connect(CosmosSession.Builder builder) {
    CqlSession session = builder.build();
    sessions.add(session);
    return session;
  }

  Injection onWrites(Fault fault) {
    return emulator.inject(
        fault.on(Requests.writes("ks", "rows").or(Requests.writes("ks", "counts"))));
  }

  Injection onReads(Fault fault) {
    return emulator.inject(fault.on(Requests.reads("ks", "rows")));
  }

  SimpleStatement insert(int row, String text) {
    return SimpleStatement.newInstance(
        "INSERT INTO ks.rows (test, id, text) VALUES (?, ?, ?)", id, row, text);
  }

  SimpleStatement select() {
    return SimpleStatement.newInstance("SELECT id, text, list FROM ks.rows WHERE test = ?", id);
  }

  SimpleStatement increment(int row) {
    return SimpleStatement.newInstance(
        "UPDATE ks.counts SET n = n + 1 WHERE test = ? AND id = ?", id, row);
  }

  /** Submits rows 0 to {@code count - 1} all at once. */
  List<CompletableFuture<AsyncResultSet>> submit(CqlSession session, int count) {
    PreparedStatement insert = session.prepare(insert(0, "").getQuery());
    return IntStream.range(0, count)
        .mapToObj(
            row -> session.executeAsync(insert.bind(id, row, "row " + row)).toCompletableFuture())
        .toList();
  }

  void write(CqlSession session, int count) {
    submit(session, count).forEach(CompletableFuture::join);
  }

  List<Integer> ids(CqlSession session, int pageSize) {
    return session.execute(select().setPageSize(pageSize)).map(row -> row.getInt("id")).all();
  }

  long count(CqlSession session, int row) {
    return session
        .execute("SELECT n FROM ks.counts WHERE test = ? AND id = ?", id, row)
        .all()
        .stream()
        .mapToLong(found -> found.getLong(0))
        .sum();
  }

  /** With a short request timeout, which also shortens the wait for a late landing. */
  CosmosSession.Builder hasty(Duration timeout) {
    return builder()
        .customize(
            driver ->
                driver.withConfigLoader(
                    DriverConfigLoader.programmaticBuilder()
                        .withDuration(DefaultDriverOption.REQUEST_TIMEOUT, timeout)
                        .withDuration(
                            DefaultDriverOption.CONNECTION_INIT_QUERY_TIMEOUT,
                            Duration.ofSeconds(30))
                        .withDuration(
                            DefaultDriverOption.CONTROL_CONNECTION_TIMEOUT, Duration.ofSeconds(30))
                        .withDuration(
                            DefaultDriverOption.METADATA_SCHEMA_REQUEST_TIMEOUT,
                            Duration.ofSeconds(30))
                        .withDuration(
                            DefaultDriverOption.RECONNECTION_MAX_DELAY, Duration.ofSeconds(1))
                        .withInt(DefaultDriverOption.NETTY_IO_SHUTDOWN_QUIET_PERIOD, 0)
                        .withInt(DefaultDriverOption.NETTY_ADMIN_SHUTDOWN_QUIET_PERIOD, 0)
                        .build()));
  }

  TableTraffic traffic(String table) {
    return TableTraffic.of(host + ":" + emulator.port(), new TableName("ks", table));
  }

  static List<Integer> upTo(int count) {
    return IntStream.range(0, count).boxed().toList();
  }

  @Override
  public void close() {
    sessions.forEach(session -> session.forceCloseAsync().toCompletableFuture().join());
    emulator.close();
  }
}
