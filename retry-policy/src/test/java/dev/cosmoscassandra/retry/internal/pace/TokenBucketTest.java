package dev.cosmoscassandra.retry.internal.pace;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TokenBucketTest {
  private final TokenBucket bucket = new TokenBucket(0.1);

  @Test
  void aRestPaysOffDebtAndBanksOnlyAMoment() {
    bucket.setRate(0, 1000);
    bucket.spend(4000);
    assertThat(bucket.opensAt(0)).isEqualTo(4);

    bucket.close();
    assertThat(bucket.opensAt(3600)).isInfinite();
    bucket.setRate(3600, 1000);
    assertThat(bucket.opensAt(3600)).isEqualTo(3600);

    bucket.spend(1100);
    assertThat(bucket.opensAt(3600)).isEqualTo(3601);
  }
}
