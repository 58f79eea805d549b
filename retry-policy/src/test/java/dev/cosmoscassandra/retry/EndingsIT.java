package dev.cosmoscassandra.retry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.KeyRotation;
import dev.cosmoscassandra.emulator.Request;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Every request ends, with its true cause, and a session ends after its requests. */
@Execution(ExecutionMode.CONCURRENT)
class EndingsIT {
  private static final Duration DEADLINE = Duration.ofSeconds(3);
  private static final Duration PATIENCE = Duration.ofSeconds(40);

  @AutoClose private Account account;

  @Test
  void closeDrainsWhatWaitsAndTakesNothingNew() {
    account = new Account();
    account.emulator.setThroughput("ks", "rows", 1000, 1);
    CqlSession session = account.connect();
    List<CompletableFuture<AsyncResultSet>> writes = account.submit(session, 500);

    CompletionStage<Void> closing = session.closeAsync();

    assertThatThrownBy(() -> session.execute(account.insert(500, "late")))
        .hasMessageContaining("closed");
    closing.toCompletableFuture().join();
    assertThat(writes).allMatch(write -> write.isDone() && !write.isCompletedExceptionally());
    assertThat(account.ids(account.connect(), 1000)).isEqualTo(Account.upTo(500));
  }

  @Test
  void oneReadThatIsAlwaysUnavailableFailsWhileOthersSucceed() {
    account = new Account();
    CqlSession session = account.connect(account.builder().retryDeadline(DEADLINE));
    account.onReads(
        Fault.error(CqlError.UNAVAILABLE).on(request -> request.cql().contains("LIMIT")));

    assertFailsBesideReads(
        session,
        session.executeAsync("SELECT * FROM ks.rows LIMIT 1"),
        "no progress for 3s",
        "UnavailableException");
  }

  @Test
  void oneWriteThatIsAlwaysThrottledFailsWhileOthersSucceed() {
    account = new Account();
    CqlSession session = account.connect(account.builder().retryDeadline(DEADLINE));
    account.onWrites(Fault.overloaded(Duration.ofMillis(200)));

    assertFailsBesideReads(
        session,
        session.executeAsync(account.insert(0, "a")),
        "no progress for 3s",
        "more throughput");
  }

  @Test
  void writesFailWhileOnlyTheWriteRegionIsDown() {
    account = new Account(builder -> builder.regions("West US", "East US"));
    CqlSession session =
        account.connect(account.builder().retryDeadline(DEADLINE).preferredRegions("East US"));
    account.emulator.stopRegion("West US");
    await()
        .until(
            () ->
                session.getMetadata().getNodes().values().stream()
                    .anyMatch(node -> node.getOpenConnections() == 0));

    // All to one row: the last must not wait out a deadline for each one ahead of it.
    CompletionStage<?> last = null;
    for (int i = 0; i < 30; i++) {
      last = session.executeAsync(account.insert(0, "a"));
    }

    assertFailsBesideReads(
        session, last, "no progress for 3s", "nothing accepts connections there");
  }

  @ParameterizedTest
  @EnumSource(names = {"DROP_CONNECTIONS", "REFUSE_REQUESTS"})
  void aRegeneratedKeyIsNamedLongBeforeTheDeadline(KeyRotation rotation) {
    account = new Account(builder -> builder.onKeyRotation(rotation));
    CqlSession session = account.connect();
    String old = account.emulator.key();
    account.emulator.rotateKey();

    assertThat(session.executeAsync(account.insert(0, "a")))
        .failsWithin(PATIENCE)
        .withThrowableThat()
        .withMessageContaining("refused the key")
        .withMessageNotContaining(old);
  }

  @Test
  void onlyTheSchemaQueryThatWasThrottledIsSentAgain() {
    account = new Account();
    CqlSession session = account.connect();
    Predicate<Request> schema = request -> request.cql().contains("system_schema");
    Map<String, Integer> sent = new ConcurrentHashMap<>();
    session.setSchemaMetadataEnabled(false).toCompletableFuture().join();
    // Other tests' schema changes would start refreshes too, so count within one refresh.
    account.emulator.inject(
        Fault.overloaded(Duration.ofMillis(10))
            .on(schema)
            .on(
                request -> {
                  String table = request.cql().replaceFirst(".*system_schema\\.(\\w+).*", "$1");
                  if (sent.getOrDefault("columns", 0) < 6) {
                    sent.merge(table, 1, Integer::sum);
                  }
                  return table.equals("columns") && sent.get(table) < 6;
                }));

    assertThat(
            session.setSchemaMetadataEnabled(true).toCompletableFuture().join().getKeyspace("ks"))
        .isPresent();
    assertThat(sent)
        .containsEntry("columns", 6)
        .containsEntry("tables", 1)
        .containsEntry("keyspaces", 1);
  }

  private void assertFailsBesideReads(
      CqlSession session, CompletionStage<?> stage, String... words) {
    CompletableFuture<?> request = stage.toCompletableFuture();
    await()
        .pollInSameThread()
        .atMost(PATIENCE)
        .until(() -> account.ids(session, 10).isEmpty() && request.isDone());
    assertThatThrownBy(request::join).hasMessageContainingAll(words);
  }
}
