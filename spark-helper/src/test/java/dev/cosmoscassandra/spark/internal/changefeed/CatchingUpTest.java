package dev.cosmoscassandra.spark.internal.changefeed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.spark.internal.changefeed.Fetch.Sign;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class CatchingUpTest {
  private final TipEvidence evidence = new TipEvidence();
  private Instant now = Instant.EPOCH;

  /** Gives the sign every half second. */
  private void see(Sign sign, int times) {
    for (int i = 0; i < times; i++) {
      now = now.plusMillis(500);
      evidence.add(sign, now);
    }
  }

  @Test
  void theTipMustBeSeenForTwoSeconds() {
    see(Sign.AT_TIP, 4);
    assertThat(evidence.caughtUpTo()).isNull();

    see(Sign.AT_TIP, 1);
    assertThat(evidence.caughtUpTo()).isEqualTo(now);
  }

  @Test
  void aBacklogStartsTheCountAgain() {
    see(Sign.AT_TIP, 4);
    see(Sign.BEHIND, 1);
    see(Sign.AT_TIP, 4);

    assertThat(evidence.caughtUpTo()).isNull();
  }

  @Test
  void emptyPagesThatCostNothingTakeTwentySeconds() {
    see(Sign.UNSURE, 40);
    assertThat(evidence.caughtUpTo()).isNull();

    see(Sign.UNSURE, 1);
    assertThat(evidence.caughtUpTo()).isEqualTo(now);
  }

  @Test
  void anIdleFeedIsPolledLessAndLessOften() {
    assertThat(Poller.rest(Duration.ZERO)).isEqualTo(Duration.ofMillis(100));
    assertThat(Poller.rest(Duration.ofSeconds(10))).isEqualTo(Duration.ofSeconds(1));
    assertThat(Poller.rest(Duration.ofDays(1))).isEqualTo(Duration.ofSeconds(2));
  }
}
