package dev.cosmoscassandra.retry.internal.call;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class FeedBacklogsTest {
  private static final ByteBuffer PLACE = ByteBuffer.wrap(new byte[] {1});

  private final FeedBacklogs backlogs = new FeedBacklogs();

  @Test
  void anEmptyPageBehindAFullOneIsAThrottleForASecondAndAHalf() {
    assertThat(backlogs.isThrottle(0, null, PLACE, 500, 500)).isFalse();

    assertThat(backlogs.isThrottle(10, PLACE, PLACE, 0, 500)).isTrue();
    assertThat(backlogs.isThrottle(11.4, PLACE, PLACE, 0, 500)).isTrue();
    assertThat(backlogs.isThrottle(11.6, PLACE, PLACE, 0, 500)).isFalse();
    assertThat(backlogs.isThrottle(11.7, PLACE, PLACE, 0, 500)).isFalse();
  }

  @Test
  void anEmptyPageBehindAShortOrSmallOneIsTheTip() {
    backlogs.isThrottle(0, null, PLACE, 499, 500);
    backlogs.isThrottle(0, null, PLACE, 10, 10);

    assertThat(backlogs.isThrottle(1, PLACE, PLACE, 0, 500)).isFalse();
  }
}
