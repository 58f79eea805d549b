package dev.cosmoscassandra.retry.internal.call;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How long a failed request waits before it queues again. */
public final class Backoff {
  private static final Pattern HINT =
      Pattern.compile("(?i)RetryAfterMs\\s*[=:]\\s*(\\d{1,9})(?!\\d)");
  private static final double FIRST_MILLIS = 50;
  private static final double LONGEST_MILLIS = 2000;

  private Backoff() {}

  /** The error's RetryAfterMs, wherever it stands in the message. Zero is no usable hint. */
  static @Nullable Duration hint(Throwable error) {
    Matcher matcher = HINT.matcher(String.valueOf(error.getMessage()));
    long millis = matcher.find() ? Long.parseLong(matcher.group(1)) : 0;
    return millis > 0 ? Duration.ofMillis(millis) : null;
  }

  /**
   * The hint and up to a tenth more. Without one, 50 ms doubled for each earlier failure up to 2 s,
   * less up to half. The jitter keeps clients that failed together from returning together.
   */
  public static Duration after(Throwable error, int failures) {
    return delay(hint(error), failures, ThreadLocalRandom.current().nextDouble());
  }

  static Duration delay(@Nullable Duration hint, int failures, double random) {
    double millis =
        hint != null
            ? hint.toMillis() * (1 + random / 10)
            : Math.min(LONGEST_MILLIS, FIRST_MILLIS * Math.pow(2, failures - 1)) * (1 - random / 2);
    return Duration.ofNanos((long) (millis * 1e6));
  }
}
