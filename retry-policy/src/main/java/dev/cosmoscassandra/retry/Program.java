package dev.cosmoscassandra.retry;

import dev.cosmoscassandra.retry.internal.call.Caller;
import dev.cosmoscassandra.retry.internal.call.Lane;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The caller of a session without Spark: one deadline and one cap for all of its requests. */
final class Program implements Caller {
  private final Duration deadline;
  private final double limit;
  private final Set<Lane> capped = ConcurrentHashMap.newKeySet();

  Program(Duration deadline, double limit) {
    this.deadline = deadline;
    this.limit = limit;
  }

  @Override
  public Duration deadline() {
    return deadline;
  }

  @Override
  public boolean isCancelled() {
    return false;
  }

  /** Of two sessions' caps on a table, the lower holds. */
  @Override
  public void beforeRequest(Lane lane) {
    if (!Double.isInfinite(limit) && !lane.table().isMetadata() && limit < lane.pacer().cap()) {
      capped.add(lane);
      lane.pacer().cap(limit, 1, Duration.ZERO);
    }
  }

  void liftCaps() {
    capped.forEach(lane -> lane.pacer().cap(Double.POSITIVE_INFINITY, 1, Duration.ZERO));
  }
}
