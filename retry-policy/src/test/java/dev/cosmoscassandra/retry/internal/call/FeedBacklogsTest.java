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

  @Test
  void aPageIsAlsoFullAtTheSizeToWhichTheServiceCutsThem() {
    assertThat(throttles(150, 250, 62, 250, 240, 0)).isEqualTo(1);
    assertThat(throttles(250, 250, 0, 250, 0)).isEqualTo(2);
  }

  @Test
  void theRemainderOfABacklogIsFollowedByTheTip() {
    assertThat(throttles(250, 250, 120, 0, 0)).isZero();
  }

  @Test
  void anIdleOrTricklingFeedIsNeverThrottled() {
    assertThat(throttles(0, 0, 0)).isZero();
    assertThat(throttles(3, 3, 3, 0, 3, 0)).isZero();
    assertThat(throttles(200, 0, 200, 0, 200, 2, 0, 200, 0)).isZero();
  }

  /** Reads pages with these numbers of rows, each of which moves the paging state. */
  private static int throttles(int... pages) {
    FeedBacklogs reader = new FeedBacklogs();
    int throttles = 0;
    ByteBuffer from = null;
    for (int i = 0; i < pages.length; i++) {
      ByteBuffer to = ByteBuffer.wrap(new byte[] {(byte) i});
      if (reader.isThrottle(i * 0.1, from, to, pages[i], 1000)) {
        throttles++;
      } else {
        from = to;
      }
    }
    return throttles;
  }
}
