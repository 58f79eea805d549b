package dev.cosmoscassandra.retry;

import static dev.cosmoscassandra.retry.Account.upTo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Injection;
import dev.cosmoscassandra.emulator.Meter;
import dev.cosmoscassandra.emulator.Request;
import dev.cosmoscassandra.emulator.Requests;
import dev.cosmoscassandra.emulator.RetryHints;
import dev.cosmoscassandra.retry.internal.Timer;
import dev.cosmoscassandra.retry.internal.budget.Report;
import dev.cosmoscassandra.retry.internal.budget.TableBudget;
import dev.cosmoscassandra.retry.internal.budget.TokenRanges;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Execution(ExecutionMode.CONCURRENT)
class ThrottlingIT {
  @AutoClose private Account account;

  @ParameterizedTest
  @CsvSource({
    "BUCKET, true, true",
    "WINDOW, true, true",
    "BUCKET, false, false",
    "WINDOW, false, false"
  })
  void aBacklogDrainsWithFewRefusalsAndOutlivesTheDeadline(
      Meter meter, boolean hints, boolean charges) {
    account =
        new Account(
            b ->
                b.meter(meter)
                    .reportCharges(charges)
                    .retryHints(hints ? RetryHints.exact() : RetryHints.none()));
    account.emulator.setThroughput("ks", "rows", 1000, 1);
    CqlSession session = account.connect(account.builder().retryDeadline(Duration.ofSeconds(3)));

    account.write(session, 800);

    assertThat(account.emulator.counters("ks", "rows").refusals()).isBetween(1L, 120L);
    assertThat(account.ids(session, 500)).isEqualTo(upTo(800));
  }

  @Test
  void aHotPartitionHoldsUpNoOther() {
    account = new Account();

    CqlSession session = account.connect();
    session.execute("CREATE TABLE ks.hot (key int, id int, PRIMARY KEY (key, id))");
    account.emulator.setThroughput("ks", "hot", 1600, 8);
    PreparedStatement insert = session.prepare("INSERT INTO ks.hot (key, id) VALUES (?, ?)");
    // Each partition serves 28 a second, so this key's rows take minutes.
    List<CompletableFuture<AsyncResultSet>> hot =
        upTo(5000).stream()
            .map(id -> session.executeAsync(insert.bind(405, id)).toCompletableFuture())
            .toList();
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> account.emulator.counters("ks", "hot").refusals() > 0);

    List<CompletableFuture<AsyncResultSet>> cold =
        upTo(200).stream()
            .map(key -> session.executeAsync(insert.bind(key, 0)).toCompletableFuture())
            .toList();

    // An eighth of them share the hot key's partition.
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> cold.stream().filter(CompletableFuture::isDone).count() > 160);
    assertThat(hot).filteredOn(CompletableFuture::isDone).hasSizeLessThan(2500);
    double[] load = account.traffic("hot").pacer().usage().byPartition();
    assertThat(load).hasSize(8);
    assertThat(load[5])
        .as("the partition of the key 405")
        .isEqualTo(Arrays.stream(load).max().orElseThrow());
    assertThat(Arrays.stream(load)).allMatch(requestUnits -> requestUnits > 0);
  }

  @Test
  void ourOwnChangeOfThroughputIsUsedWithoutWaitingForAProbe() {
    account = new Account();
    CqlSession session = account.connect();
    account.emulator.setThroughput("ks", "rows", 400, 1);
    account.write(session, 120);
    TableBudget budget = account.traffic("rows").pacer().budget();
    DoubleSupplier offered =
        () -> {
          Report resting = new Report(TokenRanges.of(1));
          resting.resting = true;
          return budget
              .exchange(Timer.now(), "this JVM", Double.POSITIVE_INFINITY, resting)
              .rate(0);
        };
    assertThat(offered.getAsDouble()).isLessThan(1000);

    session.execute("ALTER TABLE ks.rows WITH cosmosdb_provisioned_throughput = 4000");

    assertThat(offered.getAsDouble()).isGreaterThan(2000);
  }

  @Test
  void aRefusedRequestWaitsOutItsHintAndBacksOffWithoutOne() {
    account = new Account();
    CqlSession session = account.connect();
    List<Long> arrivals = new CopyOnWriteArrayList<>();
    // Strikes nothing: it only notes each arrival.
    account.emulator.inject(
        Fault.silence()
            .on(Requests.writes("ks", "rows").and(request -> !arrivals.add(System.nanoTime()))));
    account.onWrites(Fault.overloaded(Duration.ofMillis(750)).times(1));
    account.onWrites(Fault.overloaded("Request rate is large").times(1));
    Injection last =
        account.onWrites(Fault.overloaded("Request rate is large: RetryAfterMs=soon").times(1));

    session.execute(account.insert(0, "a"));

    assertThat(last.hits()).isEqualTo(1);
    assertThat(Duration.ofNanos(arrivals.get(1) - arrivals.get(0)))
        .isGreaterThan(Duration.ofMillis(750));
    assertThat(Duration.ofNanos(arrivals.get(2) - arrivals.get(1)))
        .isGreaterThan(Duration.ofMillis(50));
    assertThat(Duration.ofNanos(arrivals.get(3) - arrivals.get(2)))
        .isGreaterThan(Duration.ofMillis(100));
  }

  @Test
  void aTableInBackOffHoldsUpNoOtherOnASingleIoThread() {
    account = new Account();
    DriverConfigLoader oneThread =
        DriverConfigLoader.programmaticBuilder()
            .withInt(DefaultDriverOption.NETTY_IO_SIZE, 1)
            .withDuration(DefaultDriverOption.HEARTBEAT_INTERVAL, Duration.ofSeconds(1))
            .build();
    CqlSession session =
        account.connect(account.builder().customize(driver -> driver.withConfigLoader(oneThread)));
    Injection throttle = account.onWrites(Fault.overloaded(Duration.ofMinutes(5)));
    CompletableFuture<?> write = session.executeAsync(account.insert(0, "a")).toCompletableFuture();
    await().until(() -> throttle.hits() == 1);
    Injection heartbeats =
        account.emulator.inject(
            Fault.hold(Duration.ZERO).on(request -> request.kind() == Request.Kind.HEARTBEAT));

    assertThat(session.execute("SELECT * FROM ks.other").all()).isEmpty();
    await().until(() -> heartbeats.hits() >= 2);
    assertThat(write).isNotDone();
    assertThat(throttle.hits()).isEqualTo(1);
  }

  @Test
  void throttledStartUpQueriesPreparesAndDdlSucceedLater() {
    account = new Account();
    Fault throttle = Fault.overloaded(Duration.ofMillis(20));
    Injection topology =
        account.emulator.inject(
            throttle.on(request -> request.cql().contains("system.local")).times(3));
    Injection schema =
        account.emulator.inject(
            throttle.on(request -> request.cql().contains("system_schema.tables")).times(2));
    Injection prepares = account.emulator.inject(throttle.on(Requests.prepares()).times(3));
    Injection ddl = account.emulator.inject(throttle.on(Requests.ddl()).times(3));

    CqlSession session = account.connect();
    assertThat(session.getMetadata().getKeyspace("ks").orElseThrow().getTable("rows")).isPresent();
    session.execute("CREATE TABLE ks.late (id int PRIMARY KEY)");
    account.write(session, 1);

    assertThat(session.getMetadata().getKeyspace("ks").orElseThrow().getTable("late")).isPresent();
    assertThat(List.of(topology.hits(), schema.hits(), prepares.hits(), ddl.hits()))
        .containsExactly(3L, 2L, 3L, 3L);
  }

  @Test
  void aThrottledWriteDoesNotOverwriteALaterOne() {
    account = new Account();
    CqlSession session = account.connect();
    account.onWrites(Fault.overloaded(Duration.ofMillis(500)).times(1));

    CompletableFuture<?> earlier =
        session.executeAsync(account.insert(0, "earlier")).toCompletableFuture();
    await().until(() -> account.emulator.counters("ks", "rows").requests() > 0);
    session.execute(account.insert(0, "later"));
    earlier.join();

    assertThat(session.execute(account.select()).one().getString("text")).isEqualTo("later");
  }

  @Test
  void writesToOneRowKeepTheirOrderEvenIfTheServerIgnoresTimestamps() {
    account = new Account();
    CqlSession session = account.connect();
    PreparedStatement insert = session.prepare(account.insert(0, "").getQuery());
    account.onWrites(Fault.overloaded(Duration.ofMillis(500)).times(1));

    CompletableFuture<?> earlier =
        session.executeAsync(insert.bind(account.id, 0, "earlier")).toCompletableFuture();
    session.execute(insert.bind(account.id, 0, "later"));

    assertThat(earlier).isCompleted();
  }

  @Test
  void aCounterBatchAcrossPartitionsIsAppliedOnceWhereAThrottleCouldCutItShort() {
    account = new Account();
    CqlSession session = account.connect();
    PreparedStatement increment = session.prepare(account.increment(0).getQuery());
    account.onWrites(Fault.partialBatch().times(1));
    Injection throttle = account.onWrites(Fault.overloaded(Duration.ofMillis(10)).times(2));

    session.execute(
        BatchStatement.newInstance(
            BatchType.COUNTER,
            increment.bind(account.id, 0),
            increment.bind(account.id, 1),
            increment.bind(account.id, 0)));

    assertThat(throttle.hits()).isEqualTo(2);
    assertThat(List.of(account.count(session, 0), account.count(session, 1)))
        .containsExactly(2L, 1L);
  }

  @Test
  void serverSideRetrySlowsTheJobAndItFinishes() {
    account = new Account(b -> b.serverSideRetry(Duration.ofMillis(30)));
    account.emulator.setThroughput("ks", "rows", 1000, 1);
    CqlSession session = account.connect();

    account.write(session, 450);

    assertThat(account.emulator.counters("ks", "rows").requests()).isBetween(451L, 700L);
    account.emulator.setThroughput("ks", "rows", 10_000, 1);
    assertThat(account.ids(session, 500)).isEqualTo(upTo(450));
  }

  @Test
  void endlessThrottlingFailsAtTheDeadlineAndSaysHowFarItGot() {
    account = new Account();
    CqlSession session = account.connect(account.builder().retryDeadline(Duration.ofSeconds(3)));
    account.onWrites(Fault.overloaded(Duration.ofMillis(10)).skip(900));

    List<CompletableFuture<AsyncResultSet>> writes = account.submit(session, 1000);

    assertThatThrownBy(() -> writes.forEach(CompletableFuture::join))
        .cause()
        .isInstanceOf(CosmosCassandraException.class)
        .hasMessageContainingAll(
            "Cannot write to ks.rows at " + account.host,
            "no progress for 3s",
            "900 requests acknowledged there, for 6,300 RU",
            "ALTER TABLE ks.rows WITH cosmosdb_provisioned_throughput",
            "spark.cosmosCassandra.retry.deadline");
  }

  @Test
  void aCapHoldsInRequestUnitsAndEndsWithItsSession() {
    account = new Account(b -> b.chargeFactor(10));
    CqlSession capped = account.connect(account.builder().throughputLimit(1000));

    account.write(capped, 40);

    // 2,800 RU, of which the first few requests go before their charge is known.
    assertThat(account.emulator.counters("ks", "rows").span())
        .isGreaterThan(Duration.ofMillis(2300));
    assertThat(account.emulator.counters("ks", "rows").refusals()).isZero();
    capped.close();
    await().untilAsserted(() -> assertThat(account.traffic("rows").pacer().cap()).isInfinite());
  }

  @Test
  void forcingTheSessionClosedFailsWhatStillWaits() {
    account = new Account();
    CqlSession session = account.connect();
    account.onWrites(Fault.overloaded(Duration.ofMinutes(5)));
    CompletableFuture<?> write = session.executeAsync(account.insert(0, "a")).toCompletableFuture();

    session.forceCloseAsync().toCompletableFuture().join();

    assertThatThrownBy(write::join).hasMessageContaining("the session was closed");
  }
}
