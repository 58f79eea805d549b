package dev.cosmoscassandra.emulator;

import static dev.cosmoscassandra.emulator.Clients.config;
import static dev.cosmoscassandra.emulator.Clients.connect;
import static dev.cosmoscassandra.emulator.Clients.failure;
import static dev.cosmoscassandra.emulator.Clients.insert;
import static dev.cosmoscassandra.emulator.Clients.newTable;
import static dev.cosmoscassandra.emulator.Clients.sessionOn;
import static dev.cosmoscassandra.emulator.Clients.storedKeys;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.DriverTimeoutException;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.connection.ClosedConnectionException;
import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.servererrors.OverloadedException;
import com.datastax.oss.driver.api.core.servererrors.WriteTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FaultsIT {
  @RegisterExtension static final CosmosEmulatorExtension COSMOS = new CosmosEmulatorExtension();

  private static CosmosEmulator emulator;
  private static CqlSession session;
  private static String table;
  private static PreparedStatement insert;
  private static Predicate<Request> writes;

  @BeforeAll
  static void open() {
    emulator = COSMOS.emulator();
    table = newTable(emulator, 0);
    emulator.setThroughput("ks", table, 1_000_000);
    session = connect(emulator);
    insert = insert(session, table);
    writes = Requests.writes("ks", table);
  }

  @AfterEach
  void recover() {
    emulator.clearFaults();
    await()
        .pollDelay(Duration.ZERO)
        .atMost(Duration.ofMinutes(1))
        .ignoreExceptions()
        .until(() -> session.execute("SELECT key FROM system.local").one() != null);
  }

  @AfterAll
  static void close() {
    session.close();
  }

  @Test
  void aFaultSkipsThenStrikesThenEnds() {
    emulator.resetCounters();
    Injection injection =
        emulator.inject(Fault.overloaded(Duration.ofMillis(750)).on(writes).skip(2).times(2));
    session.execute("SELECT * FROM ks." + table);
    assertThat(refusedAmong(100, 106)).containsExactly(102, 103);
    assertThat(injection.hits()).isEqualTo(2);
    assertThat(emulator.counters().refusals()).isEqualTo(2);
    assertThat(storedKeys(emulator, table)).contains(101, 104).doesNotContain(102, 103);
  }

  @Test
  void overloadedCarriesItsHintOrRawMessageUntilClosed() {
    try (Injection injection = emulator.inject(Fault.overloaded(Duration.ofMillis(750)))) {
      assertThat(failure(() -> write(1))).hasMessageContaining(", RetryAfterMs=750, ");
      assertThat(injection.hits()).isEqualTo(1);
    }
    write(1);
    emulator.inject(Fault.overloaded("RetryAfterMs=soon"));
    assertThat(failure(() -> write(1))).hasMessageEndingWith("RetryAfterMs=soon");
  }

  @Test
  void aSeedPicksTheSameRequests() {
    Fault sometimes = Fault.error(CqlError.OVERLOADED).on(writes).withProbability(0.5, 7);
    emulator.inject(sometimes);
    List<Integer> first = refusedAmong(200, 240);
    emulator.clearFaults();
    emulator.inject(sometimes);
    assertThat(refusedAmong(200, 240)).isEqualTo(first).hasSizeBetween(10, 30);
  }

  @ParameterizedTest
  @CsvSource({
    "SERVER_ERROR, ServerError",
    "PROTOCOL_ERROR, ProtocolError",
    "UNAVAILABLE, UnavailableException",
    "OVERLOADED, OverloadedException",
    "IS_BOOTSTRAPPING, BootstrappingException",
    "TRUNCATE_ERROR, TruncateException",
    "WRITE_TIMEOUT, WriteTimeoutException",
    "READ_TIMEOUT, ReadTimeoutException",
    "READ_FAILURE, ReadFailureException",
    "FUNCTION_FAILURE, FunctionFailureException",
    "WRITE_FAILURE, WriteFailureException",
    "SYNTAX_ERROR, SyntaxError",
    "UNAUTHORIZED, UnauthorizedException",
    "INVALID, InvalidQueryException",
    "CONFIG_ERROR, InvalidConfigurationInQueryException",
    "ALREADY_EXISTS, AlreadyExistsException",
    "AUTH_ERROR, ProtocolError"
  })
  void theDriverRecognisesEachError(CqlError error, String exception) {
    emulator.inject(Fault.error(error).on(writes));
    assertThat(failure(() -> write(2)).getClass().getSimpleName()).isEqualTo(exception);
    assertThat(storedKeys(emulator, table)).doesNotContain(2);
  }

  @Test
  void unpreparedMakesTheDriverPrepareAgain() {
    Injection unprepared = emulator.inject(Fault.error(CqlError.UNPREPARED).times(1));
    Injection prepares = emulator.inject(Fault.hold(Duration.ZERO).on(Requests.prepares()));
    session.execute("SELECT * FROM ks." + table);
    assertThat(unprepared.hits()).isZero();
    write(3);
    assertThat(prepares.hits()).isEqualTo(1);
  }

  @Test
  void faultsReachPrepareDdlAndStartUpQueries() {
    Fault refusal = Fault.error(CqlError.OVERLOADED);
    emulator.inject(refusal.on(Requests.prepares().or(Requests.ddl())));
    assertThat(failure(() -> session.prepare("SELECT v FROM ks." + table)))
        .isInstanceOf(OverloadedException.class);
    assertThat(failure(() -> session.execute("DROP TABLE ks." + table)))
        .isInstanceOf(OverloadedException.class);
    write(4);
    emulator.inject(refusal.on(Requests.systemQueries()));
    assertThat(failure(() -> connect(emulator))).hasMessageContaining("Request rate is large");
  }

  @Test
  void anErrorCanFollowAnAppliedWrite() {
    emulator.inject(Fault.error(CqlError.WRITE_TIMEOUT).afterApplying().on(writes));
    assertThat(failure(() -> write(5))).isInstanceOf(WriteTimeoutException.class);
    assertThat(storedKeys(emulator, table)).contains(5);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aConnectionDropsBeforeOrAfterTheWrite(boolean applied) {
    int key = applied ? 6 : 7;
    Fault drop = Fault.dropConnection().on(writes);
    emulator.inject(applied ? drop.afterApplying() : drop);
    assertThat(failure(() -> write(key))).isInstanceOf(ClosedConnectionException.class);
    assertThat(storedKeys(emulator, table).contains(key)).isEqualTo(applied);
  }

  @Test
  void aHeldOrIgnoredRequestDelaysNoOther() {
    emulator.inject(Fault.hold(Duration.ofHours(1)).on(request -> request.cql().endsWith("(8)")));
    emulator.inject(Fault.silence().on(request -> request.cql().endsWith("(9)")));
    for (int key : new int[] {8, 9}) {
      SimpleStatement statement =
          SimpleStatement.newInstance("INSERT INTO ks." + table + " (k) VALUES (" + key + ")");
      assertThatThrownBy(() -> session.execute(statement.setTimeout(Duration.ofMillis(100))))
          .isInstanceOf(DriverTimeoutException.class);
    }
    emulator.inject(Fault.hold(Duration.ofMillis(100)).on(writes));
    long start = System.nanoTime();
    write(10);
    assertThat(Duration.ofNanos(System.nanoTime() - start))
        .isGreaterThanOrEqualTo(Duration.ofMillis(100));
    assertThat(storedKeys(emulator, table)).contains(10).doesNotContain(8, 9);
  }

  @Test
  void silenceCoversHeartbeats() {
    DriverConfigLoader eager =
        config()
            .withDuration(DefaultDriverOption.HEARTBEAT_INTERVAL, Duration.ofSeconds(1))
            .build();
    try (CqlSession idle = sessionOn(emulator).withConfigLoader(eager).build()) {
      Injection silence =
          emulator.inject(Fault.silence().on(request -> request.kind() == Request.Kind.HEARTBEAT));
      await()
          .atMost(Duration.ofMinutes(1))
          .untilAsserted(() -> assertThat(silence.hits()).isPositive());
      assertThat(idle.execute("SELECT key FROM system.local")).hasSize(1);
      // A graceful close would wait for the heartbeat to time out.
      idle.forceCloseAsync().toCompletableFuture().join();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void emptyPagesResumeAtTheSamePlace(boolean prepared) {
    String full = newTable(emulator, 80);
    String scan = "SELECT k FROM ks." + full;
    Fault empty = Fault.emptyPage().on(Requests.reads("ks", full));
    emulator.inject(empty.times(2));
    emulator.inject(empty.skip(1).times(2));

    List<Integer> sizes = new ArrayList<>();
    List<Integer> keys = new ArrayList<>();
    AsyncResultSet page =
        session
            .executeAsync(
                prepared
                    ? session.prepare(scan).bind().setPageSize(50)
                    : SimpleStatement.newInstance(scan).setPageSize(50))
            .toCompletableFuture()
            .join();
    while (true) {
      sizes.add(page.remaining());
      assertThat(page.getColumnDefinitions().contains("k")).isTrue();
      page.currentPage().forEach(row -> keys.add(row.getInt(0)));
      if (!page.hasMorePages()) {
        break;
      }
      page = page.fetchNextPage().toCompletableFuture().join();
    }
    assertThat(sizes).containsExactly(0, 0, 50, 0, 0, 30);
    assertThat(keys).isEqualTo(storedKeys(emulator, full));
  }

  @Test
  void aPartialBatchAppliesOnlyItsFirstPartition() {
    session.execute("CREATE TABLE ks.wide (k int, c int, v text, PRIMARY KEY (k, c))");
    PreparedStatement cell = session.prepare("INSERT INTO ks.wide (k, c, v) VALUES (?, ?, ?)");
    Injection injection = emulator.inject(Fault.partialBatch());
    session.execute(
        BatchStatement.newInstance(BatchType.UNLOGGED, cell.bind(1, 1, "kept"), cell.bind(1, 2)));
    assertThat(injection.hits()).isZero();

    BatchStatement spanning =
        BatchStatement.newInstance(
            BatchType.UNLOGGED, cell.bind(1, 1), cell.bind(2, 1), cell.bind(1, 3));
    assertThat(failure(() -> session.execute(spanning))).isInstanceOf(OverloadedException.class);
    assertThat(storedKeys(emulator, "wide")).containsExactly(1, 1, 1);
    assertThat(emulator.counters("ks", "wide").requestUnits()).isEqualTo(28);
    assertThat(session.execute("SELECT v FROM ks.wide WHERE k = 1 AND c = 1").one().getString(0))
        .as("a value left unset")
        .isEqualTo("kept");
  }

  private static void write(int key) {
    session.execute(insert.bind(key, "v"));
  }

  private static List<Integer> refusedAmong(int from, int to) {
    return IntStream.range(from, to)
        .filter(key -> catchThrowable(() -> write(key)) != null)
        .boxed()
        .toList();
  }
}
