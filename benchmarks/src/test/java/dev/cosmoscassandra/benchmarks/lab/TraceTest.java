package dev.cosmoscassandra.benchmarks.lab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.benchmarks.lab.Trace.Request;
import dev.cosmoscassandra.benchmarks.report.Second;
import java.util.List;
import org.junit.jupiter.api.Test;

class TraceTest {
  @Test
  void theOfferRunsFromFirstRequestToLastReplyAndHoldsOneMoreSecond() {
    Trace trace = trace(served(12.75, 100), served(10, 200), refused(11));

    assertThat(trace.span()).isEqualTo(3);
    assertThat(trace.used(100)).isEqualTo(0.75);
    assertThat(trace.rate()).isEqualTo(100);
  }

  @Test
  void refusalsCountAmongRequestsButNotAmongThoseServed() {
    Trace trace = trace(served(0, 7), refused(1), refused(2), refused(3));

    assertThat(trace.refusedShare()).isEqualTo(0.75);
    assertThat(trace.requestsPerServed()).isEqualTo(4);
  }

  @Test
  void anApplicationHasItsOwnSpan() {
    Trace all = trace(new Request(0, 9, 7, false, "other"), served(2, 5), served(3, 5));

    Trace job = all.by("job"::equals);

    assertThat(List.of(job.start(), job.end(), job.served())).containsExactly(2.0, 3.25, 10.0);
  }

  @Test
  void whatWasServedBeforeAStepDoesNotCountTowardsTheNewBudget() {
    Trace trace = trace(served(4.9, 600), served(5.5, 100), served(7, 100), served(7.5, 100));

    assertThat(trace.from(5).timeToReach(180)).isEqualTo(2.5);
    assertThat(trace.from(5).timeToReach(90)).isEqualTo(1);
    assertThat(trace.from(5).timeToReach(201)).isInfinite();
  }

  @Test
  void theWorstSecondMayStraddleTwoWholeOnes() {
    Trace trace = trace(served(0, 7), refused(0.75), refused(1.25), refused(1.5), refused(2.5));

    assertThat(trace.refusalsInWorstSecond()).isEqualTo(3);
  }

  @Test
  void theSeriesKeepsIdleSecondsAndAShortLastOne() {
    Trace trace = trace(served(10, 7), refused(10.5), served(12.25, 14));

    assertThat(trace.series(time -> time < 12 ? 400 : 800))
        .containsExactly(
            new Second(1, 400, 7, 2, 1),
            new Second(1, 400, 0, 0, 0),
            new Second(0.5, 800, 14, 1, 0));
  }

  @Test
  void aStretchAfterTheEndHasNoRate() {
    assertThat(trace(served(0, 7)).from(5).rate()).isNaN();
  }

  private static Trace trace(Request... requests) {
    return Trace.of(List.of(requests));
  }

  private static Request served(double arrival, double units) {
    return new Request(arrival, arrival + 0.25, units, false, "job");
  }

  private static Request refused(double arrival) {
    return new Request(arrival, arrival + 0.25, 0, true, "job");
  }
}
