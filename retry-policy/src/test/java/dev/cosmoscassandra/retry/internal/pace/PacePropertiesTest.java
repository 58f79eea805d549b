package dev.cosmoscassandra.retry.internal.pace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.retry.internal.pace.SimulatedTable.Meter;
import dev.cosmoscassandra.retry.internal.pace.Simulation.Hints;
import dev.cosmoscassandra.retry.internal.pace.Simulation.Tally;
import dev.cosmoscassandra.retry.internal.pace.Simulation.Work;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class PacePropertiesTest {
  enum Outcome {
    SERVED,
    FREE,
    REFUSED,
    REFUSED_WITH_HINT,
    TIMED_OUT,
    FAILED
  }

  @Property(seed = "1", tries = 40)
  void aCapIsReachedAndExceededOnlyByRequestsInFlight(
      @ForAll long seed,
      @ForAll @IntRange(min = 100, max = 3000) int cap,
      @ForAll @IntRange(min = 1, max = 100) int charge,
      @ForAll @IntRange(min = 1, max = 200) int latencyMillis) {
    Simulation simulation =
        new Simulation(seed, Meter.BUCKET, 6000, 30).latency(latencyMillis / 1e3);
    Tally job = simulation.application(0, 1, new Work(charge, 0.5, true, 1024), cap);

    simulation.run();

    assertThat(job.rate() * 30).isLessThan(cap * 30.1 + 12 * charge);
    assertThat(job.rate(15, 30)).isGreaterThan(0.85 * cap);
  }

  @Property(seed = "2", tries = 40)
  void anyTableIsMostlyUsedAndNeverStormed(
      @ForAll long seed,
      @ForAll Meter meter,
      @ForAll Hints hints,
      @ForAll @IntRange(min = 400, max = 3000) int budgetEach,
      @ForAll @IntRange(min = 1, max = 6) int executors,
      @ForAll @IntRange(min = 1, max = 200) int latencyMillis) {
    int budget = budgetEach * executors;
    Simulation simulation =
        new Simulation(seed, meter, budget, 30).latency(latencyMillis / 1e3).hints(hints);
    Tally job = simulation.application(0, executors, Work.WRITES);

    simulation.run();

    assertThat(job.rate(10, 30)).isGreaterThan(0.75 * budget);
    assertThat(job.refused()).isLessThan(0.12);
  }

  @Property(seed = "3", tries = 300)
  void afterAnyHistoryTheRateIsPositiveAndTheNextRequestGoesWithinSeconds(
      @ForAll @Size(max = 300) List<Outcome> history) {
    Pace pace = new Pace();
    double now = 0;
    for (Outcome outcome : history) {
      double delay = pace.delay(now);
      assertThat(delay).isLessThan(2);
      now += Math.max(0, delay);
      double sentAt = now;
      pace.onSent(now, 7);
      now += 0.005;
      switch (outcome) {
        case SERVED -> pace.onServed(now, sentAt, 7, 9);
        case FREE -> pace.onServed(now, sentAt, 7, 0);
        case REFUSED -> pace.onRefused(now, sentAt, Double.POSITIVE_INFINITY);
        case REFUSED_WITH_HINT -> pace.onRefused(now, sentAt, 3600);
        case TIMED_OUT -> pace.onTimedOut(now, sentAt);
        case FAILED -> pace.onFailed();
      }
      assertThat(pace.rate()).isPositive();
    }
  }

  @Property(seed = "4", tries = 50)
  void idleTimeBanksNothing(
      @ForAll @IntRange(min = 1, max = 100_000) int cap,
      @ForAll @IntRange(min = 1, max = 86_400) int idleSeconds) {
    Pace pace = new Pace();
    pace.cap(0, cap, 1);

    double spent = 0;
    while (pace.delay(idleSeconds) <= 0) {
      pace.onSent(idleSeconds, 7);
      pace.onServed(idleSeconds, idleSeconds, 7, 7);
      spent += 7;
    }

    assertThat(spent).isBetween(7.0, 0.06 * cap + 7);
  }
}
