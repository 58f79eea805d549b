package dev.cosmoscassandra.retry.internal.pace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.retry.internal.pace.SimulatedTable.Meter;
import dev.cosmoscassandra.retry.internal.pace.Simulation.Hints;
import dev.cosmoscassandra.retry.internal.pace.Simulation.Tally;
import dev.cosmoscassandra.retry.internal.pace.Simulation.Work;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Virtual time and fixed seeds: these figures are the same on every machine. */
@ParameterizedClass
@EnumSource(Meter.class)
class PaceSimulationTest {
  private static final int SECONDS = 30;

  @Parameter Meter meter;

  @ParameterizedTest
  @CsvSource({
    "4000, 1, 8, EXACT, 0.95, 0.01",
    "4000, 1, 8, NONE, 0.93, 0.012",
    "4000, 1, 8, ALWAYS_500_MS, 0.93, 0.01",
    "400, 1, 8, EXACT, 0.90, 0.02",
    "24000, 1, 8, EXACT, 0.90, 0.02",
    "4000, 1, 1, EXACT, 0.95, 0.01",
    "4000, 1, 200, EXACT, 0.88, 0.1",
    "40000, 20, 8, EXACT, 0.88, 0.02"
  })
  void writesUseTheBudgetWithFewRefusals(
      int budget, int executors, int latencyMillis, Hints hints, double used, double refused) {
    for (long seed = 0; seed < 3; seed++) {
      Simulation simulation =
          new Simulation(seed, meter, budget, SECONDS).latency(latencyMillis / 1e3).hints(hints);
      Tally job = simulation.application(0, executors, Work.WRITES);

      simulation.run();

      assertThat(job.used(budget)).isGreaterThan(used);
      assertThat(job.refused()).isLessThan(refused);
    }
  }

  @Test
  void dearPagesAndCheapLookupsArePacedAlike() {
    for (Work work : new Work[] {Work.SCAN, Work.LOOKUPS, Work.MIXED_WRITES}) {
      Simulation simulation = new Simulation(1, meter, 4000, SECONDS);
      Tally job = simulation.application(0, 1, work);

      simulation.run();

      assertThat(job.used(4000)).isGreaterThan(0.93);
      assertThat(job.refused()).isLessThan(0.03);
    }
  }

  @Test
  void aNeighbourIsLeftAloneOnceTheCapacityIsKnown() {
    Simulation simulation = new Simulation(1, meter, 4000, SECONDS);
    Tally neighbour = simulation.neighbour(600);
    Tally job = simulation.application(0, 1, Work.WRITES);

    simulation.run();

    assertThat(neighbour.rate(2, SECONDS)).isGreaterThan(0.985 * 600);
    assertThat(job.used(4000)).isGreaterThan(0.78);
  }

  /** Two tables in a shared keyspace compete in the same way. */
  @Test
  void aLateApplicationWinsItsShareInMostRuns() {
    long fair =
        LongStream.range(0, 20)
            .filter(
                seed -> {
                  Simulation simulation = new Simulation(seed, meter, 4000, 5 + SECONDS);
                  Tally early = simulation.application(0, 1, Work.WRITES);
                  Tally late = simulation.application(5, 1, Work.WRITES);
                  simulation.run();
                  return Math.min(early.rate(5, 35), late.rate(5, 35)) >= 4000 / 3.0;
                })
            .count();

    assertThat(fair).isGreaterThanOrEqualTo(15);
  }

  @ParameterizedTest
  @CsvSource({"2000, 6000", "6000, 2000"})
  void itFollowsTheBudgetUpAndDown(int before, int after) {
    Simulation simulation = new Simulation(1, meter, before, SECONDS);
    Tally job = simulation.application(0, 1, Work.WRITES);
    simulation.changeBudget(15, after);

    simulation.run();

    assertThat(job.rate(20, 25)).isGreaterThan(0.9 * after);
    assertThat(job.refused()).isLessThan(0.015);
  }

  @Test
  void itRecoversFromALongOutage() {
    Simulation simulation = new Simulation(1, meter, 4000, 90);
    Tally job = simulation.application(0, 1, Work.WRITES);
    simulation.changeBudget(10, 1);
    simulation.changeBudget(70, 4000);

    simulation.run();

    assertThat(job.rate(85, 90)).isGreaterThan(0.9 * 4000);
  }

  @Test
  void withoutThrottlingItCostsLessThanASecond() {
    Simulation simulation = new Simulation(1, meter, 1_000_000, 3);
    Tally job = simulation.application(0, 1, new Work(1, 0, false, 256));

    simulation.run();

    assertThat(job.refusals).isZero();
    assertThat(job.rate(1, 3)).isGreaterThan(0.95 * 256 / 0.008);
  }
}
