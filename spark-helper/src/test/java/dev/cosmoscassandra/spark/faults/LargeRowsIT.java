package dev.cosmoscassandra.spark.faults;

import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class LargeRowsIT {
  private static final int ROWS = 600;

  /** The connector alone would hold all of them, in a heap that has room for fewer. */
  @Test
  void rowsOfAMegabyteLoadOnASmallExecutorWithNoTuning() throws IOException {
    try (SparkFixture cosmos =
        new SparkFixture()
            .on(CosmosEmulator.builder().tls(false).latency(Duration.ofMillis(50)))
            .set("spark.cassandra.connection.ssl.enabled", "false")
            .onExecutors(1, 512)
            .start()) {
      cosmos.createTable("large", ID_AND_VALUE, 1_000_000);

      cosmos.write(
          cosmos
              .spark()
              .range(0, ROWS, 1, 1)
              .selectExpr("int(id) AS id", "concat(id, repeat('x', 1048576)) AS value"),
          "large");

      assertThat(
              cosmos
                  .query("SELECT value FROM $ks.large WHERE id = ?", ROWS - 1)
                  .get(0)
                  .get(0)
                  .toString())
          .startsWith((ROWS - 1) + "x");
      assertThat(cosmos.counters("large").requests() - cosmos.counters("large").refusals())
          .isGreaterThanOrEqualTo(ROWS);
    }
  }
}
