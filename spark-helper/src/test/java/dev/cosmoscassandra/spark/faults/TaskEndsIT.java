package dev.cosmoscassandra.spark.faults;

import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.spark.connector.cql.CassandraConnector;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Injection;
import dev.cosmoscassandra.emulator.KeyRotation;
import dev.cosmoscassandra.emulator.Requests;
import dev.cosmoscassandra.spark.testing.Logs;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.io.IOException;
import java.io.Serializable;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import org.apache.spark.api.java.function.ForeachPartitionFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** How tasks end, with Spark's own retries on. */
class TaskEndsIT {
  @RegisterExtension static final SparkFixture cosmos = new SparkFixture().master("local[2, 2]");

  /** What a task does with a session and an insert. */
  private interface Work extends Serializable {
    void run(CqlSession session, PreparedStatement insert);
  }

  @Test
  void aTaskEndsWhenTheWritesThatItDidNotWaitForHave() {
    cosmos.createTable("unawaited", ID_AND_VALUE, 6000);

    inATask(
        "unawaited",
        (session, insert) -> {
          for (int i = 0; i < 1500; i++) {
            int id = 2 * i;
            session
                .executeAsync(insert.bind(id, "v" + id))
                .thenCompose(done -> session.executeAsync(insert.bind(id + 1, "v" + (id + 1))));
          }
        });

    cosmos.assertHolds("unawaited", 3000);
  }

  @Test
  void aWriteThatFailsUnseenFailsTheTaskAndOneThatWasHandledDoesNot() {
    cosmos.createTable("refused", ID_AND_VALUE, 400);
    try (Injection fault =
        cosmos
            .emulator()
            .inject(
                Fault.error(CqlError.INVALID).on(Requests.writes(cosmos.keyspace(), "refused")))) {
      assertThatThrownBy(
              () ->
                  inATask(
                      "refused", (session, insert) -> session.executeAsync(insert.bind(1, "a"))))
          .hasMessageContainingAll("did not wait for", "INVALID");

      inATask(
          "refused",
          (session, insert) -> {
            assertThatThrownBy(() -> session.execute(insert.bind(1, "a")))
                .hasMessageContaining("INVALID");
            session
                .executeAsync(insert.bind(2, "b"))
                .thenApply(reply -> 1)
                .exceptionally(error -> 0)
                .toCompletableFuture()
                .join();
          });
      inATask(
          "refused",
          (session, insert) ->
              CompletableFuture.allOf(
                      session.executeAsync(insert.bind(3, "c")).toCompletableFuture())
                  .exceptionally(error -> null)
                  .join());
      assertThat(fault.hits()).isEqualTo(5);

      assertThatThrownBy(
              () ->
                  inATask(
                      "refused",
                      (session, insert) ->
                          session
                              .executeAsync("SELECT key FROM system.local")
                              .thenAccept(
                                  page -> {
                                    var unused = session.executeAsync(insert.bind(4, "d"));
                                  })
                              .toCompletableFuture()
                              .join()))
          .hasMessageContaining("did not wait for");
    }
  }

  @Test
  void sparksRetryOfATaskDoesNotDoubleItsCounters() {
    cosmos.createTable("counted", "id int PRIMARY KEY, n counter", 4000);
    cosmos
        .emulator()
        .inject(
            Fault.error(CqlError.WRITE_TIMEOUT)
                .afterApplying()
                .on(Requests.writes(cosmos.keyspace(), "counted"))
                .times(1));

    assertThatThrownBy(
            () ->
                cosmos
                    .writer(
                        cosmos.spark().range(0, 10, 1, 1).selectExpr("int(id) AS id", "1L AS n"),
                        "counted")
                    .option("spark.cassandra.read.timeoutMS", 2000)
                    .save())
        .hasStackTraceContaining("Spark is running this task again");

    assertThat(cosmos.query("SELECT n FROM $ks.counted")).hasSize(10).containsOnly(List.of(1L));
  }

  @Test
  void tasksFailAtOnceOnARouteThatNeverWorked() throws IOException {
    int port;
    try (ServerSocket closed = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = closed.getLocalPort();
    }
    cosmos
        .spark()
        .conf()
        .set(
            "spark.cosmosCassandra.connectionString",
            "HostName=localhost;Username=u;Password=p;Port=" + port);
    cosmos.spark().conf().set("spark.cosmosCassandra.retry.deadline", "10s");

    try (Logs logs = Logs.capture()) {
      assertThatThrownBy(() -> connectFromFourTasks(cosmos.connector()))
          .hasMessageContaining("nothing accepts connections there");
      assertThat(logs.containing("Still trying")).isEmpty();
    }
  }

  @Test
  void tasksShareOneDeadlineForARouteThatIsDown() {
    try (CosmosEmulator account = CosmosEmulator.builder().start();
        Logs logs = Logs.capture()) {
      account.sparkSettings().forEach(cosmos.spark().conf()::set);
      cosmos.spark().conf().set("spark.cosmosCassandra.retry.deadline", "5s");
      cosmos.cql("SELECT key FROM system.local");
      CassandraConnector.evictCache();
      account.stop();

      assertThatThrownBy(() -> connectFromFourTasks(cosmos.connector()))
          .hasMessageContaining("nothing accepts connections there");
      // The warning comes with the fifth try, which only the first task has time for.
      assertThat(logs.containing("Still trying")).hasSizeLessThanOrEqualTo(1);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DROP_CONNECTIONS", "REFUSE_REQUESTS"})
  void aLoadGoesOnWithTheKeyThatItsProviderNowHolds(KeyRotation rotation, @TempDir Path folder)
      throws IOException {
    String table = rotation.name().toLowerCase(Locale.ROOT);
    cosmos.createTable(table, ID_AND_VALUE, 400);
    try (CosmosEmulator account =
        CosmosEmulator.builder().tls(false).onKeyRotation(rotation).start()) {
      cosmos
          .spark()
          .conf()
          .set(
              "spark.hadoop.hadoop.security.credential.provider.path",
              SparkFixture.storeCredential(folder, "key", account.connectionString()));
      cosmos.spark().conf().set("spark.cosmosCassandra.credentialAlias", "key");
      cosmos.spark().conf().set("spark.cassandra.connection.ssl.enabled", "false");
      cosmos.spark().conf().set("spark.cosmosCassandra.retry.deadline", "30s");
      CompletableFuture<Void> load =
          CompletableFuture.runAsync(() -> cosmos.write(cosmos.rows(250), table));
      await().atMost(Duration.ofMinutes(1)).until(() -> account.counters().requests() > 20);

      account.rotateKey();
      SparkFixture.storeCredential(folder, "key", account.connectionString());

      load.join();
      cosmos.assertHolds(table, 250);
    }
  }

  private static void connectFromFourTasks(CassandraConnector connector) {
    cosmos
        .spark()
        .range(0, 4, 1, 4)
        .foreachPartition((ForeachPartitionFunction<Long>) rows -> connector.openSession().close());
  }

  private static void inATask(String table, Work work) {
    CassandraConnector connector = cosmos.connector();
    String cql = cosmos.expand("INSERT INTO $ks." + table + " (id, value) VALUES (?, ?)");
    cosmos
        .spark()
        .range(0, 1, 1, 1)
        .foreachPartition(
            (ForeachPartitionFunction<Long>)
                rows -> {
                  try (CqlSession session = connector.openSession()) {
                    work.run(session, session.prepare(cql));
                  }
                });
  }
}
