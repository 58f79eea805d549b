package dev.cosmoscassandra.retry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Injection;
import dev.cosmoscassandra.emulator.Request;
import dev.cosmoscassandra.emulator.Requests;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What if the first attempt lands late, and what if both land? */
@Execution(ExecutionMode.CONCURRENT)
class RepeatsIT {
  private static final Duration TIMEOUT = Duration.ofSeconds(2);
  private static final Duration LATE = Duration.ofMillis(300);
  private static final Fault TIMED_OUT = Fault.error(CqlError.WRITE_TIMEOUT);

  @AutoClose private Account account;

  @Test
  void aTruncateThatTimedOutIsNotSentAgainAndErasesNoLaterRow() {
    account = new Account();
    CqlSession session = account.connect(account.hasty(TIMEOUT));
    String table = createTable(session, "");
    Injection held =
        account.emulator.inject(Fault.hold(TIMEOUT.multipliedBy(2)).on(Requests.ddl()).times(1));

    assertThatThrownBy(() -> session.execute("TRUNCATE " + table))
        .hasMessageContainingAll("outcome is unknown", "could undo later work");
    session.execute("INSERT INTO " + table + " (id) VALUES (1)");

    account.emulator.awaitLateRequests();
    assertThat(held.hits()).isEqualTo(1);
    assertThat(session.execute("SELECT * FROM " + table).all()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "DROP TABLE IF EXISTS ks.absent",
        "DROP KEYSPACE IF EXISTS absent",
        "ALTER TABLE ks.other WITH cosmosdb_provisioned_throughput = 5000"
      })
  void nothingIsSentAgainThatCouldUndoLaterWork(String cql) {
    account = new Account();
    CqlSession session = account.connect();
    Injection fault = account.emulator.inject(TIMED_OUT.on(Requests.ddl()).times(2));

    assertThatThrownBy(() -> session.execute(cql)).hasMessageContaining("outcome is unknown");
    assertThat(fault.hits()).isEqualTo(1);
  }

  @Test
  void aLateInsertDoesNotSurviveALaterTruncate() {
    account = new Account();
    CqlSession session = account.connect();
    String table = createTable(session, "");
    account.emulator.inject(
        TIMED_OUT
            .appliedLate(Duration.ofSeconds(2))
            .on(request -> request.kind() == Request.Kind.WRITE)
            .times(1));

    session.execute("INSERT INTO " + table + " (id) VALUES (1)");
    session.execute("TRUNCATE " + table);

    account.emulator.awaitLateRequests();
    assertThat(session.execute("SELECT * FROM " + table).all()).isEmpty();
  }

  @Test
  void aListIsNotDoubledHoweverItIsWrittenAndWheneverTheFirstAttemptLands() {
    account = new Account();
    CqlSession session = account.connect();
    PreparedStatement insert =
        session.prepare("INSERT INTO ks.rows (test, id, list) VALUES (?, ?, ?)");
    List<IntFunction<Statement<?>>> forms =
        List.of(
            row -> insert.bind(account.id, row, List.of(1, 2)),
            row -> insert.bind(account.id, row, List.of(1, 2)).setIdempotent(true),
            row ->
                BatchStatement.newInstance(
                    BatchType.UNLOGGED, insert.bind(account.id, row, List.of(1, 2))),
            row -> text("UPDATE ks.rows SET list = [1, 2] WHERE test = %d AND id = %d", row),
            row ->
                text(
                    "INSERT INTO ks.rows JSON '{\"test\": %d, \"id\": %d, \"list\": [1, 2]}'",
                    row));
    int row = 0;
    for (Fault fault :
        List.of(
            TIMED_OUT.afterApplying(),
            TIMED_OUT.appliedLate(LATE),
            Fault.dropConnection().afterApplying())) {
      for (IntFunction<Statement<?>> form : forms) {
        account.onWrites(fault.times(2));
        session.execute(form.apply(row++));
      }
    }

    account.emulator.awaitLateRequests();
    assertThat(lists(session)).hasSize(row).containsOnly(List.of(1, 2));
  }

  @Test
  void aListsRetryDoesNotBeatAWriteThatWasSubmittedAfterIt() {
    account = new Account();
    CqlSession session = account.connect();
    account.onWrites(
        TIMED_OUT.afterApplying().on(request -> request.cql().contains("[1]")).times(3));

    // Neither names its key in a way that the client can order by.
    CompletableFuture<?> first =
        session
            .executeAsync(text("UPDATE ks.rows SET list = [1] WHERE test IN (%d) AND id = %d", 0))
            .toCompletableFuture();
    session.execute(text("UPDATE ks.rows SET list = [2] WHERE test IN (%d) AND id = %d", 0));
    first.join();

    assertThat(lists(session)).containsExactly(List.of(2));
  }

  @Test
  void aListWithTheUsersOwnWriteTimeIsNotSentAgain() {
    account = new Account();
    CqlSession session = account.connect();
    String table =
        createTable(
            session,
            " WITH cosmosdb_cell_level_timestamp = true AND cosmosdb_cell_level_timestamp_tombstones = true AND cosmosdb_cell_level_timetolive = true");
    PreparedStatement insert =
        session.prepare(
            "INSERT INTO " + table + " (id, list) VALUES (?, ?) USING TTL 1000 AND TIMESTAMP ?");
    Fault once =
        TIMED_OUT.afterApplying().on(request -> request.kind() == Request.Kind.WRITE).times(1);

    account.emulator.inject(once);
    assertThatThrownBy(() -> session.execute(insert.bind(1, List.of(1, 2), 5L).setIdempotent(true)))
        .hasMessageContainingAll("outcome is unknown", "one write time", "id = 1");
    account.emulator.inject(once);
    session.execute(insert.bind(2, null, 5L));

    assertThat(
            session
                .execute("SELECT list FROM " + table)
                .map(found -> found.getList(0, Integer.class))
                .all())
        .containsExactlyInAnyOrder(List.of(1, 2), List.of());
  }

  @Test
  void theColumnsTypeDecidesWhatIsSentAgain() {
    account = new Account();
    CqlSession session = account.connect();
    Map<String, Object> repeated =
        Map.of(
            "UPDATE ks.rows SET tags = tags + ?", Set.of(1),
            "UPDATE ks.rows SET tags -= ?", Set.of(1),
            "UPDATE ks.rows SET pairs[1] = ?", 1,
            "UPDATE ks.rows SET list = list - ?", List.of(9),
            "UPDATE ks.rows USING TTL 100 SET fixed = ?", List.of(1),
            "DELETE pairs[?] FROM ks.rows", 1);
    Map<String, Object> sentOnce =
        Map.of(
            "UPDATE ks.rows SET list = ? + list",
            List.of(1),
            "UPDATE ks.rows SET list += ?",
            List.of(1),
            "UPDATE ks.rows SET list[0] = ?",
            1,
            "DELETE list[?] FROM ks.rows",
            0);
    AtomicInteger rows = new AtomicInteger();
    BiConsumer<String, Object> run =
        (cql, value) -> {
          account.onWrites(TIMED_OUT.times(1));
          session.execute(
              cql + " WHERE test = ? AND id = ?", value, account.id, rows.incrementAndGet());
        };

    repeated.forEach(run);
    sentOnce.forEach(
        (cql, value) ->
            assertThatThrownBy(() -> run.accept(cql, value), cql)
                .hasMessageContaining("outcome is unknown"));

    assertThat(account.emulator.counters().requests())
        .isEqualTo(2L * repeated.size() + sentOnce.size());
  }

  @Test
  void aBatchOfListsThatAThrottleCutsShortIsNotDoubled() {
    account = new Account();
    CqlSession session = account.connect();
    String table = createTable(session, "");
    PreparedStatement insert =
        session.prepare("INSERT INTO " + table + " (id, list) VALUES (?, [1, 2])");
    account.emulator.inject(Fault.partialBatch().times(1));

    session.execute(BatchStatement.newInstance(BatchType.UNLOGGED, insert.bind(1), insert.bind(2)));

    assertThat(
            session
                .execute("SELECT list FROM " + table)
                .map(found -> found.getList(0, Integer.class))
                .all())
        .containsExactly(List.of(1, 2), List.of(1, 2));
  }

  @Test
  void whereTimestampsAreIgnoredALateAttemptStillLosesToALaterWrite() {
    account = new Account(builder -> builder.clientTimestamps(false));
    CqlSession session = account.connect(account.hasty(TIMEOUT));
    account.onWrites(TIMED_OUT.appliedLate(LATE).times(1));

    session.execute(account.insert(0, "first"));
    session.execute(account.insert(0, "second"));

    account.emulator.awaitLateRequests();
    assertThat(session.execute(account.select()).one().getString("text")).isEqualTo("second");
  }

  @Test
  void whereTimestampsAreIgnoredAThrottledInsertDoesNotOutliveTheDeleteOfItsPartition() {
    account = new Account(builder -> builder.clientTimestamps(false));
    CqlSession session = account.connect();
    account.onWrites(Fault.overloaded(LATE).times(1));

    CompletableFuture<?> insert =
        session.executeAsync(account.insert(0, "gone")).toCompletableFuture();
    session.execute("DELETE FROM ks.rows WHERE test = " + account.id);
    insert.join();

    assertThat(account.ids(session, 10)).isEmpty();
  }

  @Test
  void whereTimestampsAreIgnoredAHeldBatchDoesNotOverwriteALaterWrite() {
    account = new Account(builder -> builder.clientTimestamps(false));
    CqlSession session = account.connect(account.hasty(TIMEOUT));
    account.onWrites(Fault.hold(TIMEOUT.multipliedBy(3)).times(1));

    session.execute(BatchStatement.newInstance(BatchType.UNLOGGED, account.insert(0, "first")));
    session.execute(account.insert(0, "second"));

    account.emulator.awaitLateRequests();
    assertThat(session.execute(account.select()).one().getString("text")).isEqualTo("second");
  }

  @Test
  void aWriteThatIsGivenUpAfterADoubtSaysSo() {
    account = new Account();
    CqlSession session = account.connect();
    account.onWrites(TIMED_OUT.times(1));
    account.onWrites(Fault.error(CqlError.INVALID));

    assertThatThrownBy(() -> session.execute(account.insert(0, "a")))
        .hasMessageContainingAll("INVALID", "outcome is unknown");
  }

  private String createTable(CqlSession session, String options) {
    String table = "ks.own_" + account.id;
    session.execute(
        SimpleStatement.newInstance(
                "CREATE TABLE " + table + " (id int PRIMARY KEY, list list<int>)" + options)
            .setTimeout(Duration.ofMinutes(1)));
    return table;
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private SimpleStatement text(String cql, int row) {
    return SimpleStatement.newInstance(cql.formatted(account.id, row));
  }

  private List<List<Integer>> lists(CqlSession session) {
    return session.execute(account.select()).map(row -> row.getList("list", Integer.class)).all();
  }
}
