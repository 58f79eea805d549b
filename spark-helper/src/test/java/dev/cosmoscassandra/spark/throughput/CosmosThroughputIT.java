package dev.cosmoscassandra.spark.throughput;

import static dev.cosmoscassandra.spark.throughput.Throughput.autoscale;
import static dev.cosmoscassandra.spark.throughput.Throughput.manual;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.datastax.oss.driver.api.core.servererrors.InvalidQueryException;
import dev.cosmoscassandra.connection.internal.ConnectorKeys;
import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Injection;
import dev.cosmoscassandra.emulator.Requests;
import dev.cosmoscassandra.retry.CosmosCassandraException;
import dev.cosmoscassandra.spark.testing.Live;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CosmosThroughputIT {
  private static final TableLayout LAYOUT =
      TableLayout.empty().column("id", "int").column("value", "text").partitionKey("id");

  @RegisterExtension static final SparkFixture cosmos = new SparkFixture();

  private final CosmosThroughput ddl = CosmosThroughput.on(cosmos.spark());
  private final String keyspace = cosmos.keyspace();

  @AfterEach
  void clearFaults() {
    cosmos.ifEmulated(CosmosEmulator::clearFaults);
  }

  @Live
  @Test
  void aTableFromADataFramesSchemaTakesItsRowsAtOnce() {
    Dataset<Row> orders =
        cosmos
            .spark()
            .sql(
                "SELECT 'NL' AS Country, 7L AS `shop; id`, date'2024-02-29' AS order,"
                    + " array(array(1, 2)) AS lines, map('a', 1.5D) AS prices");
    TableLayout layout =
        TableLayout.of(orders.schema())
            .partitionKey("Country")
            .partitionKey("shop; id")
            .clusteringKey("order");

    ddl.createTable(keyspace, "Orders", layout, manual(500));
    cosmos.write(orders, "Orders");

    assertThat(cosmos.contents("\"Orders\""))
        .containsExactly(
            List.of("NL", 7L, LocalDate.of(2024, 2, 29), List.of(List.of(1, 2)), Map.of("a", 1.5)));
    cosmos.ifEmulated(emulator -> assertThat(throughput("Orders")).isEqualTo(500));
  }

  @Test
  void creatingAgainChangesNothingButSetDoes() {
    ddl.createTable(keyspace, "twice", LAYOUT, autoscale(4000));
    ddl.createTable(keyspace, "twice", LAYOUT, autoscale(9000));
    assertThat(throughput("twice")).isEqualTo(4000);

    ddl.set(keyspace, "twice", autoscale(9000));
    assertThat(throughput("twice")).isEqualTo(9000);
    assertThatThrownBy(() -> ddl.set(keyspace, "twice", manual(9000)))
        .isInstanceOf(InvalidQueryException.class)
        .hasMessageContaining("manually provisioned throughput is not allowed");
  }

  @Test
  void tablesShareTheThroughputOfTheirKeyspace() {
    String shared = keyspace + "_Shared";
    ddl.createKeyspace(keyspace);
    ddl.createKeyspace(shared, manual(800));
    try {
      ddl.createTable(shared, "t", LAYOUT);
      assertThat(cosmos.emulator().throughput(shared, "t")).isEqualTo(800);

      ddl.set(shared, manual(900));
      assertThat(cosmos.emulator().throughput(shared, "t")).isEqualTo(900);

      ddl.raiseTo(shared, manual(2000), manual(600))
          .during(() -> assertThat(cosmos.emulator().throughput(shared, "t")).isEqualTo(2000));
      assertThat(cosmos.emulator().throughput(shared, "t")).isEqualTo(600);
    } finally {
      cosmos.query("DROP KEYSPACE \"" + shared + "\"");
    }
  }

  @Test
  void throttledStatementsSucceedLater() {
    int[] seen = {0};
    Injection refusals =
        cosmos
            .emulator()
            .inject(
                Fault.overloaded(Duration.ofMillis(20))
                    .on(Requests.ddl().and(any -> seen[0]++ % 2 == 0)));

    ddl.createTable(keyspace, "patient", LAYOUT, manual(500));
    ddl.set(keyspace, "patient", manual(600));
    assertThat(throughput("patient")).isEqualTo(600);
    cosmos.cql("ALTER TABLE $ks.patient ADD extra int");
    assertThat(cosmos.query("SELECT extra FROM $ks.patient")).isEmpty();
    cosmos.cql("DROP TABLE $ks.patient");

    assertThatThrownBy(() -> cosmos.contents("patient")).isInstanceOf(InvalidQueryException.class);
    assertThat(refusals.hits()).isEqualTo(4);
  }

  @Test
  void aCreateWhoseReplyIsLostIsRepeatedAndTheTableIsUsable() {
    Injection lost =
        cosmos
            .emulator()
            .inject(Fault.dropConnection().afterApplying().on(Requests.ddl()).times(1));

    ddl.createTable(keyspace, "repeated", LAYOUT, manual(500));
    cosmos.write(cosmos.rows(2), "repeated");

    assertThat(lost.hits()).isEqualTo(1);
    cosmos.assertHolds("repeated", 2);
  }

  @Test
  void seesSettingsFromConfSet() {
    cosmos.spark().conf().set(Setting.RETRY_DEADLINE.key(), "200ms");
    cosmos.emulator().inject(Fault.overloaded(Duration.ofMillis(20)).on(Requests.ddl()));

    assertThatThrownBy(() -> ddl.createKeyspace(keyspace))
        .isInstanceOf(CosmosCassandraException.class);
  }

  @Test
  void refusesToGoThroughAnotherFactory() {
    cosmos
        .spark()
        .conf()
        .set(ConnectorKeys.FACTORY, "com.datastax.spark.connector.cql.DefaultConnectionFactory");

    assertThatIllegalStateException()
        .isThrownBy(() -> ddl.createKeyspace(keyspace))
        .withMessageContaining("start Spark with spark.plugins=");
  }

  private int throughput(String table) {
    return cosmos.emulator().throughput(keyspace, table);
  }
}
