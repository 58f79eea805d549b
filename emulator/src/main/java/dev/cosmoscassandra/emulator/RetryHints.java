package dev.cosmoscassandra.emulator;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;

/** What a throttled request is told in {@code RetryAfterMs}. */
public final class RetryHints {
  private final Function<Duration, Optional<Duration>> fromWait;

  private RetryHints(Function<Duration, Optional<Duration>> fromWait) {
    this.fromWait = fromWait;
  }

  /** The time until the request would be admitted, if nothing else arrived. */
  public static RetryHints exact() {
    return new RetryHints(Optional::of);
  }

  /** No {@code RetryAfterMs} at all. */
  public static RetryHints none() {
    return new RetryHints(wait -> Optional.empty());
  }

  /** Always the same hint. */
  public static RetryHints fixed(Duration hint) {
    Optional<Duration> always = Optional.of(Arguments.duration("the retry hint", hint));
    return new RetryHints(wait -> always);
  }

  Optional<Duration> hintFor(Duration wait) {
    return fromWait.apply(wait);
  }
}
