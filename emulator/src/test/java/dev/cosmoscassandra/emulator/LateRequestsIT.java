package dev.cosmoscassandra.emulator;

import static dev.cosmoscassandra.emulator.Clients.failure;
import static dev.cosmoscassandra.emulator.Clients.insert;
import static dev.cosmoscassandra.emulator.Clients.newTable;
import static dev.cosmoscassandra.emulator.Clients.storedKeys;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.servererrors.WriteTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Requests that reach Cassandra after their client has given up on them. */
class LateRequestsIT {
  private static final Duration LATE = Duration.ofMillis(300);
  private static final Fault TIMEOUT = Fault.error(CqlError.WRITE_TIMEOUT);

  private final Connected cosmos = Connected.to(CosmosEmulator.builder());
  private final CosmosEmulator emulator = cosmos.emulator();
  private final CqlSession session = cosmos.session();
  private final String table = newTable(emulator, 0);

  @AfterEach
  void close() {
    session.forceCloseAsync().toCompletableFuture().join();
    cosmos.close();
  }

  static Stream<Fault> delays() {
    return Stream.of(
        TIMEOUT.appliedLate(LATE),
        Fault.dropConnection().appliedLate(LATE),
        Fault.silence().appliedLate(LATE),
        Fault.hold(LATE));
  }

  @ParameterizedTest
  @MethodSource("delays")
  void aWriteIsAppliedInItsKeyspaceAfterItsConnectionHasClosed(Fault fault) {
    session.execute("USE ks");
    Injection injection = emulator.inject(fault.on(Requests.writes("ks", table)));
    session.executeAsync("INSERT INTO " + table + " (k) VALUES (1)");
    await().pollInterval(Duration.ofMillis(5)).until(() -> injection.hits() == 1);
    emulator.restart();

    emulator.awaitLateRequests();

    assertThat(storedKeys(emulator, table)).containsExactly(1);
    assertThat(emulator.counters("ks", table).requestUnits()).isEqualTo(7);
  }

  @Test
  void theErrorComesFirstAndClosingForgetsTheRequest() {
    emulator.inject(
        TIMEOUT.appliedLate(Duration.ofHours(1)).on(Requests.writes("ks", table)).times(1));
    PreparedStatement insert = insert(session, table);
    assertThat(failure(() -> session.execute(insert.bind(1, "late"))))
        .isInstanceOf(WriteTimeoutException.class);
    session.execute(insert.bind(2, "on the same stream"));
    CompletableFuture<Void> waiting = CompletableFuture.runAsync(emulator::awaitLateRequests);
    assertThat(storedKeys(emulator, table)).containsExactly(2);
    assertThat(waiting).isNotDone();

    emulator.close();

    waiting.join();
    assertThat(storedKeys(emulator, table)).containsExactly(2);
  }

  @Test
  void aPreparedBatchOutlivesAnotherKeyspaceAndAnAlteredTable() {
    session.execute("USE ks");
    PreparedStatement insert = session.prepare("INSERT INTO " + table + " (k) VALUES (?)");
    emulator.inject(TIMEOUT.appliedLate(Duration.ofSeconds(1)).on(Requests.writes("ks", table)));
    failure(
        () ->
            session.execute(
                BatchStatement.newInstance(BatchType.UNLOGGED, insert.bind(1), insert.bind(2))));
    session.execute("USE system");
    Clients.backend(emulator).execute("ALTER TABLE ks." + table + " ADD extra int");

    emulator.awaitLateRequests();

    assertThat(storedKeys(emulator, table)).containsExactlyInAnyOrder(1, 2);
  }

  @Test
  void schemaChangesAndTruncateComeLateToo() {
    session.execute(insert(session, table).bind(1, "v"));
    emulator.inject(TIMEOUT.appliedLate(LATE).on(Requests.ddl()));
    failure(() -> session.execute("TRUNCATE ks." + table));
    failure(
        () ->
            session.execute(
                "CREATE TABLE ks."
                    + table
                    + "b (k int PRIMARY KEY) WITH cosmosdb_provisioned_throughput = 900"));

    emulator.awaitLateRequests();

    assertThat(storedKeys(emulator, table)).isEmpty();
    assertThat(emulator.throughput("ks", table + "b")).isEqualTo(900);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theDriversTimestampOrTheOrderOfApplyingDecides(boolean clientTimestamps) {
    try (Connected other =
        Connected.to(CosmosEmulator.builder().clientTimestamps(clientTimestamps))) {
      PreparedStatement insert = insert(other.session(), table);
      for (int key = 1; key <= 3; key++) {
        other.session().execute(insert.bind(key, "first"));
      }
      List.of(
              insert.bind(1, "second"),
              SimpleStatement.newInstance(insert.getQuery(), 2, "second"),
              BatchStatement.newInstance(BatchType.UNLOGGED, insert.bind(3, "second")))
          .forEach(older -> other.session().execute(older.setQueryTimestamp(1)));

      assertThat(session.execute("SELECT v FROM ks." + table).map(row -> row.getString(0)))
          .hasSize(3)
          .containsOnly(clientTimestamps ? "first" : "second");
    }
  }

  @Test
  void onlyAFaultThatLeavesTheClientInDoubtCanBeLate() {
    assertThatThrownBy(() -> Fault.emptyPage().appliedLate(LATE))
        .hasMessageContaining("start from error, dropConnection or silence");
  }
}
