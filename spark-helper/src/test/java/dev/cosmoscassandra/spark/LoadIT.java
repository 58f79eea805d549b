package dev.cosmoscassandra.spark;

import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.Counters;
import dev.cosmoscassandra.emulator.Meter;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LoadIT {
  private static final int ROWS = 600;

  /** Four seconds of a budget so small that even a busy machine can overdraw it. */
  @ParameterizedTest
  @EnumSource(Meter.class)
  void aLoadIsCompleteWithFewThrottlesForEachRow(Meter meter) {
    CosmosEmulator.Builder emulator =
        CosmosEmulator.builder().meter(meter).latency(Duration.ofMillis(8));
    try (SparkFixture cosmos = new SparkFixture().on(emulator).start()) {
      cosmos.createTable("load", ID_AND_VALUE, 1000);

      cosmos.write(cosmos.rows(ROWS), "load");

      cosmos.assertHolds("load", ROWS);
      Counters counters = cosmos.counters("load");
      assertThat(counters.requests() - counters.refusals()).isEqualTo(ROWS);
      assertThat(counters.refusals()).isBetween(1L, ROWS / 5L);
    }
  }
}
