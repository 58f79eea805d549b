package dev.cosmoscassandra.spark.throughput;

import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static dev.cosmoscassandra.spark.throughput.Throughput.manual;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.datastax.oss.driver.api.core.servererrors.InvalidQueryException;
import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Requests;
import dev.cosmoscassandra.retry.CosmosCassandraException;
import dev.cosmoscassandra.spark.testing.Logs;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RaisedThroughputIT {
  @RegisterExtension static final SparkFixture cosmos = new SparkFixture();

  private final CosmosThroughput ddl = CosmosThroughput.on(cosmos.spark());
  private final String keyspace = cosmos.keyspace();
  private final String byHand =
      "ALTER TABLE \"" + keyspace + "\".\"t\" WITH cosmosdb_provisioned_throughput = 400";
  private final RuntimeException failure = new IllegalStateException("the work failed");

  @BeforeAll
  static void createTable() {
    cosmos.createTable("t", ID_AND_VALUE, 400);
  }

  @AfterEach
  void restoreByHand() {
    cosmos.emulator().clearFaults();
    cosmos.cql(byHand);
  }

  @Test
  void holdsForTheBlockAndWarnsOfNothing() {
    try (Logs logs = Logs.capture()) {
      raiseTo(10_000).during(() -> assertThat(throughput()).isEqualTo(10_000));

      assertThat(throughput()).isEqualTo(400);
      assertThat(logs.containing("split")).isEmpty();
      assertThat(logs.containing(byHand)).hasSize(1);
    }
  }

  @Test
  void theHighestRaiseThatIsAllowedWarnsOfASplitAndCanBeUndone() {
    try (Logs logs = Logs.capture()) {
      raiseTo(40_000).close();

      assertThat(throughput()).isEqualTo(400);
      assertThat(logs.containing("may split"))
          .singleElement()
          .asString()
          .startsWith("WARN")
          .contains("Up to 10000 RU/s");
    }
  }

  @Test
  void restoresWhenTheWorkFailsOnAnInterruptedThread() {
    Runnable cancelled =
        () -> {
          Thread.currentThread().interrupt();
          throw failure;
        };

    Throwable thrown = catchThrowable(() -> raiseTo(1000).during(cancelled));

    assertThat(Thread.interrupted()).isTrue();
    assertThat(thrown).isSameAs(failure).hasNoSuppressedExceptions();
    assertThat(throughput()).isEqualTo(400);
  }

  @Test
  void restoresOnTheAccountThatWasRaisedWhateverTheSettingsSayByThen() {
    try (CosmosEmulator other = CosmosEmulator.builder().start()) {
      raiseTo(1000)
          .during(
              () ->
                  cosmos
                      .spark()
                      .conf()
                      .set(Setting.CONNECTION_STRING.key(), other.connectionString()));

      assertThat(throughput()).isEqualTo(400);
      assertThat(other.connectionsOpened()).isZero();
    } finally {
      cosmos
          .spark()
          .conf()
          .set(Setting.CONNECTION_STRING.key(), cosmos.emulator().connectionString());
    }
  }

  @Test
  void restoresOnlyOnceAndRunsNothingAfterwards() {
    RaisedThroughput raised = raiseTo(1000);
    raised.close();
    ddl.set(keyspace, "t", manual(700));

    raised.close();

    assertThat(throughput()).isEqualTo(700);
    assertThatIllegalStateException()
        .isThrownBy(() -> raised.during(() -> {}))
        .withMessageContaining("is over");
  }

  @Test
  void aFailedRestoreSaysWhatToRun() {
    assertThatThrownBy(() -> raiseTo(1000).during(this::refuseChanges))
        .isInstanceOf(CosmosCassandraException.class)
        .hasMessageContainingAll("Cannot restore", "left at manual 1000 RU/s", byHand, "not now");
    assertThat(throughput()).isEqualTo(1000);
  }

  @Test
  void theFailureOfTheWorkStaysPrimaryWhenTheRestoreFailsToo() {
    Runnable work =
        () -> {
          refuseChanges();
          throw failure;
        };
    try (Logs logs = Logs.capture()) {
      assertThatThrownBy(() -> raiseTo(1000).during(work)).isSameAs(failure);

      assertThat(failure.getSuppressed()).singleElement().asString().contains(byHand);
      assertThat(logs.containing("ERROR Cannot restore"))
          .singleElement()
          .asString()
          .contains(byHand);
    }
  }

  @Test
  void aRefusedRaiseKeepsTheServersWords() {
    refuseChanges();

    assertThatThrownBy(() -> raiseTo(1000))
        .isInstanceOf(InvalidQueryException.class)
        .hasMessage("not now");
  }

  @Test
  void aRaiseWhoseOutcomeIsUnknownSaysWhatToRun() {
    cosmos.spark().conf().set(Setting.RETRY_DEADLINE.key(), "300ms");
    cosmos.emulator().inject(Fault.error(CqlError.WRITE_TIMEOUT).on(Requests.ddl()));

    assertThatThrownBy(() -> raiseTo(1000)).hasMessageContainingAll("Cannot raise", byHand);
    cosmos.spark().conf().unset(Setting.RETRY_DEADLINE.key());
  }

  @Test
  void aRestoreThatTimesOutIsSentAgain() {
    RaisedThroughput raise = raiseTo(1000);
    cosmos.emulator().inject(Fault.error(CqlError.WRITE_TIMEOUT).on(Requests.ddl()).times(1));

    raise.close();

    assertThat(throughput()).isEqualTo(400);
  }

  private RaisedThroughput raiseTo(int requestUnits) {
    return ddl.raiseTo(keyspace, "t", manual(requestUnits), manual(400));
  }

  private void refuseChanges() {
    cosmos.emulator().inject(Fault.error(CqlError.INVALID, "not now").on(Requests.ddl()));
  }

  private int throughput() {
    return cosmos.emulator().throughput(keyspace, "t");
  }
}
