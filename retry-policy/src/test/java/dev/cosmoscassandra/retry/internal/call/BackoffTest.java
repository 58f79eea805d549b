package dev.cosmoscassandra.retry.internal.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackoffTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "Request rate is large: ActivityID=1, RetryAfterMs=107, Additional details='x\n{}",
        "More Request Units may be needed. ActivityId: 1, Request Charge: 0, RetryAfterMs=107",
        "retryafterms: 107"
      })
  void findsTheHintAnywhere(String message) {
    assertThat(Backoff.hint(new Exception(message))).isEqualTo(Duration.ofMillis(107));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Request rate is large",
        "RetryAfterMs=soon",
        "RetryAfterMs=-5",
        "RetryAfterMs=0",
        "RetryAfterMs=99999999999999999999"
      })
  void anUnusableHintIsNone(String message) {
    assertThat(Backoff.hint(new Exception(message))).isNull();
  }

  @Test
  void jitterNeverShortensAHint() {
    assertThat(Backoff.delay(Duration.ofMillis(750), 9, 0)).isEqualTo(Duration.ofMillis(750));
    assertThat(Backoff.delay(Duration.ofMillis(1000), 1, 0.5)).isEqualTo(Duration.ofMillis(1050));
  }

  @Test
  void withoutAHintItDoublesUpToACapWithJitter() {
    assertThat(Backoff.delay(null, 1, 0)).isEqualTo(Duration.ofMillis(50));
    assertThat(Backoff.delay(null, 3, 0)).isEqualTo(Duration.ofMillis(200));
    assertThat(Backoff.delay(null, 5000, 0)).isEqualTo(Duration.ofSeconds(2));
    assertThat(Backoff.delay(null, 5000, 1)).isEqualTo(Duration.ofSeconds(1));
  }
}
