package dev.cosmoscassandra.spark.mirror;

import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static dev.cosmoscassandra.spark.testing.SparkFixture.collect;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.CqlSession;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Injection;
import dev.cosmoscassandra.emulator.Requests;
import dev.cosmoscassandra.spark.internal.ActiveSession;
import dev.cosmoscassandra.spark.internal.Connectors;
import dev.cosmoscassandra.spark.testing.Feeds;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A mirror beside other runs, other accounts and changes of its table. */
@SuppressWarnings("try") // an injection works by being open
class MirrorRunsIT {
  @RegisterExtension
  static final SparkFixture cosmos =
      Mirrors.fixture().on(CosmosEmulator.builder().feedPageRows(20));

  @TempDir Path folder;

  private CosmosMirror mirror(SparkSession spark, String table) {
    return CosmosMirror.of(spark, cosmos.keyspace(), table, folder.toString());
  }

  private CosmosMirror seeded(String table, int rows) {
    cosmos.createTable(table, ID_AND_VALUE, 6000);
    cosmos.seed(table, rows);
    return mirror(cosmos.spark(), table);
  }

  @AfterEach
  void stopStreams() throws Exception {
    for (StreamingQuery query : cosmos.spark().streams().active()) {
      query.stop();
    }
  }

  @Test
  void catchUpReturnsWithEveryRowOfAFeedWithShortPages() {
    CosmosMirror mirror = seeded("short_pages", 500);

    mirror.catchUp();

    assertThat(mirror.load().count()).isEqualTo(500);
  }

  @Test
  void aSecondRunIsRefusedAndTheFirstGoesOn() {
    StreamingQuery first = seeded("shared", 0).start(Duration.ofMillis(100));

    assertThatIllegalStateException()
        .isThrownBy(mirror(cosmos.spark().newSession(), "shared")::catchUp)
        .withMessageContaining("another run is updating it");
    assertThat(first.isActive()).isTrue();
  }

  @Test
  void aCatchUpThatIsStoppedEarlyFails() throws Exception {
    CosmosMirror mirror = seeded("stopped", 3);

    try (Injection throttle =
        cosmos
            .emulator()
            .inject(Fault.emptyPage().on(request -> request.cql().contains("CHANGEFEED")))) {
      CompletableFuture<Void> run =
          CompletableFuture.runAsync(mirror::catchUp, task -> new Thread(task).start());
      await().atMost(Duration.ofMinutes(2)).until(() -> throttle.hits() > 0);
      stopStreams();

      assertThatThrownBy(run::join).hasMessageContaining("stopped before it had caught up");
    }
  }

  @Test
  void aNewColumnIsKnownByThePageThatHoldsIt() throws Exception {
    CosmosMirror mirror = seeded("growing", 0).withNewColumns();
    StreamingQuery query = mirror.start(Duration.ofMillis(100));
    query.processAllAvailable();

    // The driver's copy of the schema lags for as long as its queries are held.
    try (Injection lag =
        cosmos.emulator().inject(Fault.hold(Duration.ofSeconds(4)).on(Requests.systemQueries()))) {
      cosmos.query("ALTER TABLE $ks.growing ADD extra int");
      cosmos.query("INSERT INTO $ks.growing (id, extra, value) VALUES (1, 7, 'v1')");
      assertThatThrownBy(query::processAllAvailable).hasMessageContaining("has gained [extra]");
    }
    mirror.catchUp();

    assertThat(collect(mirror.load().select("id", "extra"))).containsExactly(List.of(1, 7));
  }

  @Test
  void aReconcileOfATableThatWasCreatedAgainFailsAndRemovesNothing() {
    CosmosMirror mirror = seeded("reborn", 3);
    mirror.catchUp();
    cosmos.cql("DROP TABLE $ks.reborn");
    cosmos.createTable("reborn", ID_AND_VALUE, 6000);

    assertThatIllegalStateException()
        .isThrownBy(mirror::reconcile)
        .withMessageContainingAll("dropped and created again", "new mirror");
    assertThat(mirror.load().count()).isEqualTo(3);
  }

  @Test
  void aMirrorUsesTheSessionThatItWasGivenAndNoOtherAccountCanReconcileIt() {
    CosmosMirror byDefault = seeded("given", 1);
    try (CosmosEmulator other = CosmosEmulator.builder().separateData().start()) {
      SparkSession session = cosmos.spark().newSession();
      Feeds.aim(session, other);
      Consumer<String> cql =
          statement -> {
            try (CqlSession account =
                ActiveSession.during(session, () -> Connectors.open(session, cosmos.keyspace()))) {
              account.execute(cosmos.expand(statement));
            }
          };
      cql.accept(
          "CREATE KEYSPACE $ks WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}");
      cql.accept("CREATE TABLE $ks.given (" + ID_AND_VALUE + ")");
      cql.accept("INSERT INTO $ks.given (id, value) VALUES (7, 'stays')");
      cql.accept("INSERT INTO $ks.given (id, value) VALUES (8, 'goes')");
      CosmosMirror mirror = mirror(session, "given");

      mirror.catchUp();
      cql.accept("DELETE FROM $ks.given WHERE id = 8");

      // Both accounts are at localhost, so their names do not tell them apart.
      assertThatIllegalStateException()
          .isThrownBy(byDefault::reconcile)
          .withMessageContaining("another account's");
      // A throttled page vouches for no position, so the check outlasts them all.
      try (Injection throttle =
          other.inject(
              Fault.emptyPage().on(request -> request.cql().contains("CHANGEFEED")).times(16))) {
        assertThat(mirror.reconcile()).isEqualTo(1);
        assertThat(throttle.hits()).isEqualTo(16);
      }
      assertThat(collect(mirror.load())).containsExactly(List.of(7, "stays"));
    }
  }
}
