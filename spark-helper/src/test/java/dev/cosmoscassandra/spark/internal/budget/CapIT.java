package dev.cosmoscassandra.spark.internal.budget;

import static com.datastax.spark.connector.japi.CassandraJavaUtil.javaFunctions;
import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static dev.cosmoscassandra.spark.testing.SparkFixture.expectedRows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.spark.metrics.CosmosMetrics;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.time.Duration;
import org.apache.spark.api.java.JavaFutureAction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A slow machine only lowers a rate, so these tests bound it from above. */
class CapIT {
  private static final String LIMIT = "spark.cosmosCassandra.throughput.limit";

  /** A small write costs 70 RU here, and a small page 10. */
  @RegisterExtension
  static final SparkFixture cosmos =
      new SparkFixture().master("local[8]").on(CosmosEmulator.builder().chargeFactor(10));

  @AfterEach
  void liftTheCap() {
    cosmos.spark().conf().unset(LIMIT);
  }

  @Test
  void theFirstBurstOfAnRddScanIsBoundedAndPaidBack() {
    cosmos.createTable("pages", ID_AND_VALUE, 10_000);
    cosmos.seed("pages", 7000); // some 110 rows, or 100 RU, in each token range
    Traffic traffic = new Traffic(cosmos.emulator(), "pages");
    cosmos.spark().conf().set(LIMIT, "200");

    JavaFutureAction<Long> scan =
        javaFunctions(cosmos.spark().sparkContext())
            .cassandraTable(cosmos.keyspace(), "pages")
            .countAsync();
    await().atMost(Duration.ofMinutes(1)).until(() -> traffic.count() >= 13);
    scan.cancel(true);

    assertThat(cosmos.counters("pages").requestUnits())
        .isLessThan(200 * cosmos.counters("pages").span().toMillis() / 1e3 + 250);
    assertThat(traffic.largestBurstOver(200)).isLessThan(8 * 150);
  }

  @Test
  void eachJobFollowsTheCapOfItsTimeAndIdlingBanksNothing() throws InterruptedException {
    cosmos.createTable("notebook", ID_AND_VALUE, 6000);
    Traffic traffic = new Traffic(cosmos.emulator(), "notebook");
    cosmos.write(cosmos.rows(20), "notebook"); // so that the charge of a row is known

    for (int cap : new int[] {200, 200, 800}) {
      Thread.sleep(1000);
      traffic.clear();
      CosmosMetrics.reset();
      cosmos.spark().conf().set(LIMIT, cap);
      cosmos.write(cosmos.rows(cap / 40), "notebook");
      assertThat(traffic.largestBurstOver(cap)).isLessThan(70 + 0.4 * cap);
    }

    assertThat(traffic.largestBurstOver(200))
        .as("the last job ran faster than the first cap")
        .isGreaterThan(300);

    // A job that waits far longer than Spark works, even on a busy machine.
    CosmosMetrics.reset();
    cosmos.spark().conf().set(LIMIT, 200);
    cosmos.write(cosmos.rows(20), "notebook");
    assertThat(CosmosMetrics.table(cosmos.keyspace(), "notebook").advice())
        .contains("Bound by the cap");
    assertThat(cosmos.contents("notebook")).containsExactlyInAnyOrderElementsOf(expectedRows(20));
  }

  @Test
  void aCapForOneTableHoldsInRequestUnitsWhenRowsCostTenTimesEachOther() {
    cosmos.createTable("mixed", ID_AND_VALUE, 6000);
    cosmos.spark().conf().set(LIMIT + "." + cosmos.keyspace() + ".mixed", "4000");

    cosmos.write(
        cosmos.rows(40).selectExpr("id", "repeat('x', if(id % 2 = 0, 1, 95000)) AS value"),
        "mixed");

    assertThat(cosmos.counters("mixed").requestUnits())
        .isBetween(15_000.0, 4000 * cosmos.counters("mixed").span().toMillis() / 1e3 + 4 * 700);
  }

  @Test
  void aBadCapFailsAnRddJobWhoseConnectorWasMadeEarlier() {
    cosmos.createTable("stale", ID_AND_VALUE, 400);
    var table =
        javaFunctions(cosmos.spark().sparkContext()).cassandraTable(cosmos.keyspace(), "stale");
    assertThat(table.getNumPartitions()).isPositive();

    cosmos.spark().conf().set(LIMIT, "abc");

    assertThatThrownBy(table::count).hasMessageContaining(LIMIT + "=abc");
  }
}
