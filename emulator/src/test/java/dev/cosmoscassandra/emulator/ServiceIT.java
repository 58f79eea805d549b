package dev.cosmoscassandra.emulator;

import static dev.cosmoscassandra.emulator.Clients.connect;
import static dev.cosmoscassandra.emulator.Clients.failure;
import static dev.cosmoscassandra.emulator.Clients.insert;
import static dev.cosmoscassandra.emulator.Clients.newName;
import static dev.cosmoscassandra.emulator.Clients.newTable;
import static dev.cosmoscassandra.emulator.Clients.sessionOn;
import static dev.cosmoscassandra.emulator.Clients.storedKeys;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.ResultSet;
import com.datastax.oss.driver.api.core.cql.Row;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.servererrors.InvalidQueryException;
import com.datastax.oss.driver.api.core.servererrors.ServerError;
import com.datastax.oss.driver.api.core.servererrors.SyntaxError;
import com.datastax.oss.driver.api.core.servererrors.WriteFailureException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The service's DDL options and refusals. */
class ServiceIT {
  private static final String COLUMNS = " (k int PRIMARY KEY, v text)";

  @RegisterExtension static final CosmosEmulatorExtension COSMOS = new CosmosEmulatorExtension();

  private static CqlSession session;
  private static String plain;

  @BeforeAll
  static void open(CosmosEmulator emulator) {
    plain = newTable(emulator, 0);
    session = connect(emulator);
  }

  @AfterAll
  static void close() {
    session.close();
  }

  @Test
  void microsoftsSpellingSetsThroughputAndKeepsCassandrasOptions(CosmosEmulator emulator) {
    String table = newName();
    session.execute(
        "CREATE TABLE ks."
            + table
            + COLUMNS
            + " WITH cosmosdb_provisioned_throughput=4000 , WITH default_time_to_live=630720000;");
    assertThat(emulator.throughput("ks", table)).isEqualTo(4000);

    session.execute(
        "CREATE TABLE IF NOT EXISTS ks."
            + table
            + COLUMNS
            + " WITH cosmosdb_provisioned_throughput=500");
    assertThat(emulator.throughput("ks", table)).isEqualTo(4000);

    session.execute("ALTER TABLE ks." + table + " WITH cosmosdb_provisioned_throughput=8000");
    assertThat(emulator.throughput("ks", table)).isEqualTo(8000);
    Row stored =
        session
            .execute(
                "SELECT default_time_to_live FROM system_schema.tables WHERE keyspace_name='ks' AND table_name=?",
                table)
            .one();
    assertThat(stored.getInt(0)).isEqualTo(630720000);

    session.execute("DROP TABLE ks." + table);
    session.execute("CREATE TABLE ks." + table + COLUMNS);
    assertThat(emulator.throughput("ks", table)).isEqualTo(400);
  }

  @Test
  void tablesShareTheThroughputOfTheirKeyspace(CosmosEmulator emulator) {
    session.execute("CREATE KEYSPACE \"Shared\" WITH cosmosdb_autoscale_max_throughput=5000");
    try (CqlSession inside = sessionOn(emulator).withKeyspace("\"Shared\"").build()) {
      inside.execute("CREATE TABLE \"From\"" + COLUMNS);
      inside.execute("ALTER KEYSPACE \"Shared\" WITH cosmosdb_autoscale_max_throughput=6000");
      inside.execute("/* ks.other */ INSERT INTO \"From\" (k, v) VALUES (1, 'USING TIMESTAMP')");
    }
    assertThat(emulator.throughput("Shared", "From")).isEqualTo(6000);
    assertThat(emulator.counters("Shared", "From").requestUnits()).isEqualTo(7);
  }

  @Test
  void anyReplicationIsAccepted() {
    session.execute(
        "CREATE KEYSPACE far WITH replication = {'class': 'NetworkTopologyStrategy', 'West US': 3}");
    Row stored =
        session
            .execute("SELECT replication FROM system_schema.keyspaces WHERE keyspace_name='far'")
            .one();
    assertThat(stored.getMap(0, String.class, String.class))
        .containsEntry("replication_factor", "1");
  }

  @Test
  void throughputMayComeInThePayload(CosmosEmulator emulator) {
    String table = newName();
    session.execute(
        SimpleStatement.newInstance("CREATE TABLE ks." + table + COLUMNS)
            .setCustomPayload(Map.of("cosmosdb_provisioned_throughput", UTF_8.encode("700"))));
    assertThat(emulator.throughput("ks", table)).isEqualTo(700);
  }

  @Test
  void preparedDdlKeepsItsOwnThroughput(CosmosEmulator emulator) {
    String alter = "ALTER TABLE ks." + plain + " WITH cosmosdb_provisioned_throughput=";
    PreparedStatement first = session.prepare(alter + 9000);
    session.prepare(alter + 7000);
    session.execute(first.bind());
    assertThat(emulator.throughput("ks", plain)).isEqualTo(9000);
  }

  @Test
  void aRefusedThroughputCreatesNothing() {
    String table = "ks." + newName();
    assertThatThrownBy(
            () ->
                session.execute(
                    "CREATE TABLE "
                        + table
                        + COLUMNS
                        + " WITH cosmosdb_provisioned_throughput=450"))
        .isInstanceOf(InvalidQueryException.class)
        .hasMessageContaining("in increments of 100");
    assertThatThrownBy(
            () ->
                session.execute(
                    "ALTER TABLE " + table + " WITH cosmosdb_provisioned_throughput=500"))
        .isInstanceOf(InvalidQueryException.class)
        .hasMessageContaining("doesn't exist");
  }

  @Test
  void loggedBatchesAreRefused(CosmosEmulator emulator) {
    String insert = "INSERT INTO ks." + plain + " (k) VALUES (1)";
    for (Runnable batch :
        List.<Runnable>of(
            () ->
                session.execute(
                    BatchStatement.newInstance(
                        BatchType.LOGGED, SimpleStatement.newInstance(insert))),
            () -> session.execute("BEGIN BATCH " + insert + " APPLY BATCH"))) {
      assertThat(failure(batch))
          .isInstanceOf(ServerError.class)
          .hasMessageStartingWith("Logged batches are not supported");
    }
    assertThat(storedKeys(emulator, plain)).doesNotContain(1);
  }

  @Test
  void rowsOverTwoMegabytesAreRefused(CosmosEmulator emulator) {
    String table = newTable(emulator, 0);
    PreparedStatement insert = insert(session, table);
    assertThatThrownBy(() -> session.execute(insert.bind(1, "x".repeat(3 << 20))))
        .isInstanceOf(WriteFailureException.class);
    session.execute(insert.bind(2, "x".repeat(2_000_000)));
    assertThat(storedKeys(emulator, table)).containsExactly(2);
  }

  @Test
  void aWriteTimeNeedsTheCellLevelOptions() {
    String write = " (k, v) VALUES (5, 'x') USING TTL 1000 AND TIMESTAMP 42";
    assertThatThrownBy(() -> session.execute("INSERT INTO ks." + plain + write))
        .isInstanceOf(InvalidQueryException.class)
        .hasMessageStartingWith("User specified timestamp not supported");

    String table = "ks." + newName();
    session.execute(
        "CREATE TABLE "
            + table
            + COLUMNS
            + " WITH cosmosdb_cell_level_timestamp=true AND cosmosdb_cell_level_timestamp_tombstones=true AND cosmosdb_cell_level_timetolive=true");
    session.execute("INSERT INTO " + table + write);
    assertThat(session.execute("SELECT writetime(v) FROM " + table).one().getLong(0)).isEqualTo(42);
  }

  @Test
  void cassandrasErrorsPassThrough() {
    assertThatThrownBy(() -> session.execute("SELEKT 'unfinished")).isInstanceOf(SyntaxError.class);
  }

  @Test
  void theTrimmedCassandraServesEveryKindOfStatement() {
    session.execute("CREATE TYPE ks.point (x decimal, y varint)");
    session.execute(
        "CREATE TABLE ks.rich (k text, c timeuuid, p frozen<point>, l list<inet>, m map<date, time>, n int, PRIMARY KEY (k, c))");
    session.execute("CREATE INDEX ON ks.rich (n)");
    session.execute("CREATE TABLE ks.hits (k int PRIMARY KEY, n counter)");
    session.execute(
        "INSERT INTO ks.rich (k, c, p, l, m, n) VALUES ('a', now(), {x: 1.5, y: 2}, ['127.0.0.1'], {'2020-01-01': '10:00:00'}, 3)");
    session.execute(
        "INSERT INTO ks.rich JSON '{\"k\": \"b\", \"c\": \"50554d6e-29bb-11e5-b345-feff819cdc9f\", \"n\": 5}' IF NOT EXISTS");
    session.execute("BEGIN COUNTER BATCH UPDATE ks.hits SET n = n + 2 WHERE k = 1 APPLY BATCH");

    assertThat(session.execute("SELECT JSON p FROM ks.rich WHERE k = 'a'").one().getString(0))
        .contains("1.5");
    ResultSet average = session.execute("SELECT avg(n) FROM ks.rich");
    assertThat(average.one().getInt(0)).isEqualTo(4);
    assertThat(average.getExecutionInfo().getWarnings()).isEmpty();
    assertThat(session.execute("SELECT n FROM ks.hits").one().getLong(0)).isEqualTo(2);
    await()
        .ignoreExceptions()
        .until(() -> session.execute("SELECT k FROM ks.rich WHERE n = 5").all().size() == 1);
    session.execute("TRUNCATE ks.rich");
    assertThat(session.execute("SELECT * FROM ks.rich")).isEmpty();
  }
}
