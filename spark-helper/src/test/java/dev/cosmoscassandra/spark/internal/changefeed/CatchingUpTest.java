package dev.cosmoscassandra.spark.internal.changefeed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.spark.internal.changefeed.TipEvidence.EmptyPage;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CatchingUpTest {
  private final TipEvidence evidence = new TipEvidence();
  private Instant now = Instant.EPOCH;

  /** Gives an empty page every half second. */
  private void see(EmptyPage kind, int times) {
    for (int i = 0; i < times; i++) {
      evidence.addEmpty(kind, now);
      now = now.plusMillis(500);
    }
  }

  @ParameterizedTest
  @CsvSource({"AT_TIP, 2", "CHARGED, 5", "FREE, 20", "THROTTLED, 60"})
  void theLessAnEmptyPageSaysTheLongerItMustLast(EmptyPage kind, int seconds) {
    see(kind, 2 * seconds);
    assertThat(evidence.caughtUpTo()).isNull();

    see(kind, 1);
    assertThat(evidence.caughtUpTo()).isEqualTo(Instant.EPOCH);
  }

  @Test
  void rowsOrAThrottleStartTheCountAgain() {
    see(EmptyPage.AT_TIP, 4);
    evidence.addRows();
    see(EmptyPage.AT_TIP, 4);
    see(EmptyPage.THROTTLED, 1);
    see(EmptyPage.AT_TIP, 4);

    assertThat(evidence.caughtUpTo()).isNull();
  }

  @Test
  void throttlesNowAndThenDoNotKeepAnIdleRangeFromCatchingUp() {
    for (int i = 0; i < 61; i++) {
      see(EmptyPage.AT_TIP, 1);
      see(EmptyPage.THROTTLED, 1);
    }

    assertThat(evidence.caughtUpTo()).isEqualTo(Instant.EPOCH);
  }

  @Test
  void aThrottleAfterALongIdleTimeDoesNotAdvanceTheTime() {
    see(EmptyPage.AT_TIP, 1000);
    Instant before = evidence.caughtUpTo();
    see(EmptyPage.THROTTLED, 100);

    assertThat(evidence.caughtUpTo()).isNotNull().isEqualTo(before);
  }

  @Test
  void rowsTakeBackWhatWasPresumedButNotWhatWasProven() {
    see(EmptyPage.AT_TIP, 5);
    see(EmptyPage.CHARGED, 11);
    assertThat(evidence.caughtUpTo()).isAfter(Instant.EPOCH);

    evidence.addRows();
    assertThat(evidence.caughtUpTo()).isEqualTo(Instant.EPOCH);
  }

  @Test
  void anIdleFeedIsPolledLessAndLessOften() {
    assertThat(FeedPoller.rest(Duration.ZERO)).isEqualTo(Duration.ofMillis(100));
    assertThat(FeedPoller.rest(Duration.ofSeconds(10))).isEqualTo(Duration.ofSeconds(1));
    assertThat(FeedPoller.rest(Duration.ofDays(1))).isEqualTo(Duration.ofSeconds(2));
  }
}
