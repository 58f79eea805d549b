package dev.cosmoscassandra.retry;

import static dev.cosmoscassandra.retry.Account.upTo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.servererrors.InvalidQueryException;
import com.datastax.oss.driver.api.core.servererrors.ServerError;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Injection;
import dev.cosmoscassandra.retry.internal.pace.Usage.Stat;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

@Execution(ExecutionMode.CONCURRENT)
class FaultsIT {
  @AutoClose private final Account account = new Account();

  @Test
  void aScanGoesOnFromThePageThatFailed() {
    CqlSession session = account.connect();
    account.write(session, 500);
    account.onReads(Fault.overloaded(Duration.ofMillis(10)).skip(29).times(2));
    Injection timeout = account.onReads(Fault.error(CqlError.READ_TIMEOUT).skip(29).times(1));

    assertThat(account.ids(session, 10)).isEqualTo(upTo(500));
    assertThat(timeout.hits()).isEqualTo(1);
  }

  @Test
  void emptyPagesAreSkipped() {
    CqlSession session = account.connect();
    account.write(session, 100);
    account.onReads(Fault.emptyPage().times(1));
    Injection later = account.onReads(Fault.emptyPage().skip(1).times(2));

    assertThat(account.ids(session, 50)).isEqualTo(upTo(100));
    assertThat(later.hits()).isEqualTo(2);
  }

  @Test
  void endlessEmptyPagesAreNoProgress() {
    CqlSession session = account.connect(account.builder().retryDeadline(Duration.ofSeconds(2)));
    Injection empty = account.onReads(Fault.emptyPage());

    assertThatThrownBy(() -> account.ids(session, 50))
        .hasMessageContainingAll("no progress", "empty page");
    assertThat(empty.hits()).isLessThan(20);
  }

  @Test
  void aPassingWriteFailureIsRetriedInABatchToo() {
    CqlSession session = account.connect();
    Injection conflict = account.onWrites(Fault.error(CqlError.WRITE_FAILURE).times(2));

    session.execute(
        BatchStatement.newInstance(
            BatchType.UNLOGGED, account.insert(0, "a"), account.insert(1, "b")));

    assertThat(conflict.hits()).isEqualTo(2);
    assertThat(account.ids(session, 10)).isEqualTo(upTo(2));
  }

  @Test
  void aRowOverTheSizeLimitIsSentOnceAndNamedWithoutItsData() {
    CqlSession session = account.connect();

    assertThatThrownBy(() -> session.execute(account.insert(57, "private".repeat(450_000))))
        .isInstanceOf(CosmosCassandraException.class)
        .hasMessageContainingAll(
            "Cannot write to ks.rows",
            "test = " + account.id + ", id = 57",
            "largest column is text",
            "3,150,",
            "2 MB")
        .hasMessageNotContaining("private");
    assertThat(account.emulator.counters().requests()).isEqualTo(1);
  }

  @Test
  void whatTheServiceDoesNotSupportFailsAtOnceInItsOwnWords() {
    CqlSession session = account.connect();

    assertThatThrownBy(
            () ->
                session.execute(
                    BatchStatement.newInstance(
                        BatchType.LOGGED, account.insert(0, "a"), account.insert(1, "b"))))
        .isInstanceOf(ServerError.class)
        .hasMessageContaining("Logged batches are not supported");
    assertThatThrownBy(
            () ->
                session.execute(
                    account
                        .insert(0, "a")
                        .setQuery(
                            "INSERT INTO ks.rows (test, id, text) VALUES (?, ?, ?) USING TIMESTAMP 5")))
        .isInstanceOf(InvalidQueryException.class)
        .hasMessageContaining("User specified timestamp not supported");
    assertThat(account.emulator.counters("ks", "rows").requests()).isLessThanOrEqualTo(2);
  }

  @Test
  void anAsynchronousReadFailsWithTheBareError() {
    CompletableFuture<Throwable> error =
        account
            .connect()
            .executeAsync("SELECT nothing FROM ks.rows")
            .handle((page, e) -> e)
            .toCompletableFuture();

    assertThat(error.join()).isInstanceOf(InvalidQueryException.class);
  }

  @Test
  void aSilentServerFailsAtTheDeadline() {
    CqlSession session = account.connect(account.builder().retryDeadline(Duration.ofSeconds(2)));
    account.write(session, 3);
    account.onWrites(Fault.silence());

    assertThatThrownBy(() -> session.execute(account.insert(3, "a")))
        .isInstanceOf(CosmosCassandraException.class)
        .hasMessageContainingAll(
            "no progress for 2s", "3 requests acknowledged", "outcome is unknown");
    // Well inside the request timeout of 90 s, for which the lost request would hold it open.
    assertThat(session.closeAsync()).succeedsWithin(Duration.ofMinutes(1));
  }

  @Test
  void aCallbackThatBlocksOnTheTimerIsRefusedAsOnTheDriversThreads() {
    CqlSession session = account.connect(account.builder().retryDeadline(Duration.ofSeconds(2)));
    account.onWrites(Fault.silence());

    CompletableFuture<?> blocking =
        session
            .executeAsync(account.insert(0, "a"))
            .handle((reply, error) -> session.execute(account.select()))
            .toCompletableFuture();

    assertThat(blocking)
        .failsWithin(Duration.ofMinutes(1))
        .withThrowableThat()
        .withMessageContaining("synchronous API call on a driver thread");
  }

  @Test
  void anInsertSurvivesEveryFaultAfterItWasApplied() {
    CqlSession session = account.connect();
    List<Injection> faults =
        List.of(
            account.onWrites(Fault.dropConnection().afterApplying().times(1)),
            account.onWrites(Fault.error(CqlError.WRITE_TIMEOUT).afterApplying().times(1)),
            account.onWrites(Fault.error(CqlError.UNAVAILABLE).afterApplying().times(1)),
            account.onWrites(Fault.error(CqlError.SERVER_ERROR).afterApplying().times(1)));

    session.execute(account.insert(0, "a"));

    assertThat(faults).allMatch(fault -> fault.hits() == 1);
    assertThat(account.ids(session, 10)).isEqualTo(upTo(1));
  }

  @Test
  void aCounterIsNotSentAgainWhenItsOutcomeIsUnknown() {
    CqlSession session = account.connect();
    List<Fault> faults =
        List.of(
            Fault.dropConnection(),
            Fault.error(CqlError.WRITE_TIMEOUT),
            Fault.error(CqlError.UNAVAILABLE),
            Fault.error(CqlError.WRITE_FAILURE));

    for (Fault fault : faults) {
      account.onWrites(fault.afterApplying().times(1));
      assertThatThrownBy(() -> session.execute(account.increment(0)))
          .isInstanceOf(CosmosCassandraException.class)
          .hasMessageContainingAll("ks.counts", "outcome is unknown");
    }

    assertThat(account.count(session, 0)).isEqualTo(faults.size());
  }

  @Test
  void aListAppendOrAConditionIsNotSentAgainUnlessDeclaredIdempotent() {
    CqlSession session = account.connect();
    SimpleStatement append =
        SimpleStatement.newInstance(
            "UPDATE ks.rows SET list = list + [1] WHERE test = ? AND id = 0", account.id);
    SimpleStatement condition =
        SimpleStatement.newInstance(
            "INSERT INTO ks.rows (test, id) VALUES (?, 1) IF NOT EXISTS", account.id);
    account.onWrites(Fault.error(CqlError.WRITE_TIMEOUT).afterApplying().times(3));

    assertThatThrownBy(() -> session.execute(append)).hasMessageContaining("outcome is unknown");
    assertThatThrownBy(() -> session.execute(condition)).hasMessageContaining("outcome is unknown");
    assertThat(session.execute(condition.setIdempotent(true)).wasApplied()).isFalse();
    assertThat(session.execute(account.select()).one().getList("list", Integer.class))
        .containsExactly(1);
  }

  @Test
  void countersWaitForRoomInAFullPool() {
    DriverConfigLoader tiny =
        DriverConfigLoader.programmaticBuilder()
            .withInt(DefaultDriverOption.CONNECTION_MAX_REQUESTS, 32)
            .withInt(DefaultDriverOption.CONNECTION_MAX_ORPHAN_REQUESTS, 8)
            .withDuration(DefaultDriverOption.REQUEST_TIMEOUT, Duration.ofSeconds(30))
            .build();
    CqlSession session =
        account.connect(account.builder().customize(driver -> driver.withConfigLoader(tiny)));
    account.emulator.setLatency(Duration.ofMillis(250));

    upTo(200).stream()
        .map(i -> session.executeAsync(account.increment(0)).toCompletableFuture())
        .toList()
        .forEach(CompletableFuture::join);

    assertThat(account.count(session, 0)).isEqualTo(200);
    assertThat(account.traffic("counts").pacer().usage().get(Stat.RETRIES)).isPositive();
  }
}
