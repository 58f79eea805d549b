package dev.cosmoscassandra.emulator;

import static dev.cosmoscassandra.emulator.Clients.charge;
import static dev.cosmoscassandra.emulator.Clients.failure;
import static dev.cosmoscassandra.emulator.Clients.insert;
import static dev.cosmoscassandra.emulator.Clients.newTable;
import static dev.cosmoscassandra.emulator.Clients.storedKeys;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.ResultSet;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.servererrors.OverloadedException;
import com.datastax.oss.driver.api.core.servererrors.ReadTimeoutException;
import com.datastax.oss.driver.api.core.servererrors.WriteTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MeteringIT {
  @ParameterizedTest
  @EnumSource(Meter.class)
  void concurrentWritesCannotOverspendAndRefusedOnesAreNotApplied(Meter meter) {
    try (Connected cosmos = Connected.to(CosmosEmulator.builder().meter(meter))) {
      CosmosEmulator emulator = cosmos.emulator();
      String table = newTable(emulator, 0);
      PreparedStatement insert = insert(cosmos.session(), table);
      emulator.setThroughput("ks", table, 70);

      List<CompletableFuture<Throwable>> outcomes =
          IntStream.range(0, 500)
              .mapToObj(
                  k ->
                      cosmos
                          .session()
                          .executeAsync(insert.bind(k, "v"))
                          .handle((rows, error) -> error)
                          .toCompletableFuture())
              .toList();
      List<Integer> accepted =
          IntStream.range(0, 500).filter(k -> outcomes.get(k).join() == null).boxed().toList();

      Counters counters = emulator.counters("ks", table);
      assertThat(storedKeys(emulator, table)).containsExactlyInAnyOrderElementsOf(accepted);
      assertThat(counters.requests()).isEqualTo(500);
      assertThat(counters.refusals()).isPositive().isEqualTo(500 - accepted.size());
      assertThat(counters.requestUnits())
          .isEqualTo(7.0 * accepted.size())
          .isBetween(70.0, 70.0 * (counters.span().toSeconds() + 2));
      assertThat(emulator.counters()).isEqualTo(counters);
      emulator.resetCounters();
      assertThat(emulator.counters()).isEqualTo(new Counters(0, 0, 0, Duration.ZERO));
    }
  }

  @Test
  void aDearPageIsServedAndItsDebtRefusesTheNextRequest() throws Exception {
    try (Connected cosmos = Connected.to(CosmosEmulator.builder())) {
      String table = newTable(cosmos.emulator(), 1000);
      cosmos.emulator().setThroughput("ks", table, 1);
      List<MeteredRequest> seen = new CopyOnWriteArrayList<>();
      AutoCloseable listening = cosmos.emulator().onRequest(seen::add);
      Runnable again = () -> cosmos.session().execute("SELECT * FROM ks." + table);

      double charge = charge(cosmos.session().execute("SELECT * FROM ks." + table));
      assertThat(charge).isCloseTo(100, within(1.0));
      assertThat(failure(again))
          .isInstanceOf(OverloadedException.class)
          .hasMessageMatching(
              "(?s).*Request rate is large: ActivityID=[-0-9a-f]{36}, RetryAfterMs=\\d{5}, Additional details=.*Substatus: 3200.*\n.*");
      listening.close();
      failure(again);

      assertThat(seen).extracting(MeteredRequest::refused).containsExactly(false, true);
      assertThat(seen.get(0).requestUnits()).isCloseTo(charge, within(1e-9));
      assertThat(seen)
          .allMatch(
              each -> each.table().equals(table) && each.applicationName().equals("the-test"));
      // None of these draws on the spent budget.
      cosmos.session().prepare("SELECT k FROM ks." + table);
      cosmos.session().execute("ALTER TABLE ks." + table + " ADD w int");
      assertThat(charge(cosmos.session().execute("SELECT * FROM system_schema.keyspaces")))
          .isPositive();
      assertThat(cosmos.emulator().counters().requests()).isEqualTo(3);
    }
  }

  @Test
  void aHotKeyOrRangeSpendsOnlyItsOwnPartition() {
    try (Connected cosmos = Connected.to(CosmosEmulator.builder().chargeFactor(1000))) {
      CqlSession session = cosmos.session();
      String table = newTable(cosmos.emulator(), 0);
      PreparedStatement insert = insert(session, table);
      cosmos.emulator().setThroughput("ks", table, 4, 4);
      List<Integer> served =
          IntStream.range(0, 40)
              .filter(k -> catchThrowable(() -> session.execute(insert.bind(k, "v"))) == null)
              .boxed()
              .toList();
      assertThat(served).hasSize(4);

      String scanned = newTable(cosmos.emulator(), 0);
      cosmos.emulator().setThroughput("ks", scanned, 4, 4);
      PreparedStatement scan =
          session.prepare(
              "SELECT * FROM ks."
                  + scanned
                  + " WHERE token(\"k\") > ? AND token(\"k\") <= ? ALLOW FILTERING");
      session.execute(scan.bind(-2000L, -1000L));
      assertThat(failure(() -> session.execute(scan.bind(-9000L, -8000L))))
          .isInstanceOf(OverloadedException.class);
      assertThat(charge(session.execute(scan.bind(1L << 40, 1L << 41)))).isEqualTo(1000);
    }
  }

  @Test
  void aBatchIsChargedToEachOfItsTables() {
    try (Connected cosmos = Connected.to(CosmosEmulator.builder())) {
      String one = newTable(cosmos.emulator(), 0);
      String other = newTable(cosmos.emulator(), 0);
      PreparedStatement insert = insert(cosmos.session(), one);
      ResultSet result =
          cosmos
              .session()
              .execute(
                  BatchStatement.newInstance(
                      BatchType.UNLOGGED,
                      insert.bind(1),
                      insert.bind(2, null),
                      SimpleStatement.newInstance("DELETE FROM ks." + other + " WHERE k = 1")));
      assertThat(charge(result)).isEqualTo(21);
      assertThat(cosmos.emulator().counters("ks", one).requestUnits()).isEqualTo(14);
      assertThat(cosmos.emulator().counters("ks", other).requestUnits()).isEqualTo(7);
      assertThat(cosmos.emulator().counters().requests()).isEqualTo(1);
    }
  }

  @Test
  void chargesAndHintsCanBeWithheldAndLatencyDelaysRefusalsToo() {
    try (Connected cosmos =
        Connected.to(
            CosmosEmulator.builder()
                .reportCharges(false)
                .retryHints(RetryHints.none())
                .chargeFactor(1e6))) {
      String read = "SELECT * FROM ks." + newTable(cosmos.emulator(), 0);
      assertThat(cosmos.session().execute(read).getExecutionInfo().getIncomingPayload()).isEmpty();
      cosmos.emulator().resetCounters();
      cosmos.emulator().setLatency(Duration.ofMillis(150));
      assertThat(failure(() -> cosmos.session().execute(read)))
          .hasMessageContaining("Request rate is large")
          .hasMessageNotContaining("RetryAfterMs");
      assertThat(cosmos.emulator().counters().span())
          .isGreaterThanOrEqualTo(Duration.ofMillis(150));
    }
  }

  @Test
  void serverSideRetryHoldsWritesUntilTheBudgetAllowsThem() {
    try (Connected cosmos =
        Connected.to(CosmosEmulator.builder().serverSideRetry(Duration.ofMinutes(1)))) {
      String table = newTable(cosmos.emulator(), 0);
      PreparedStatement insert = insert(cosmos.session(), table);
      IntStream.range(0, 80)
          .mapToObj(k -> cosmos.session().executeAsync(insert.bind(k, "v")).toCompletableFuture())
          .toList()
          .forEach(CompletableFuture::join);
      assertThat(storedKeys(cosmos.emulator(), table)).hasSize(80);
      assertThat(cosmos.emulator().counters().refusals()).isZero();
      // 560 RU, of which 400 were in the bucket.
      assertThat(cosmos.emulator().counters().span())
          .isGreaterThanOrEqualTo(Duration.ofMillis(399));
    }
  }

  @Test
  void serverSideRetryEndsInATimeout() {
    try (Connected cosmos =
        Connected.to(
            CosmosEmulator.builder().serverSideRetry(Duration.ofMillis(100)).chargeFactor(1e6))) {
      String table = newTable(cosmos.emulator(), 0);
      PreparedStatement insert = insert(cosmos.session(), table);
      cosmos.session().execute(insert.bind(1, "v"));
      assertThat(failure(() -> cosmos.session().execute(insert.bind(2, "v"))))
          .isInstanceOf(WriteTimeoutException.class);
      assertThat(failure(() -> cosmos.session().execute("SELECT * FROM ks." + table)))
          .isInstanceOf(ReadTimeoutException.class);
      assertThat(storedKeys(cosmos.emulator(), table)).containsExactly(1);
      assertThat(cosmos.emulator().counters().refusals()).isEqualTo(2);
      assertThat(cosmos.emulator().counters().span())
          .isGreaterThanOrEqualTo(Duration.ofMillis(200));
    }
  }
}
