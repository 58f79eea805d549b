package dev.cosmoscassandra.retry.internal.call;

import dev.cosmoscassandra.retry.internal.cql.RequestTraits;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The caller of a session without Spark: one deadline and one cap for all of its requests. */
public final class SessionCaller implements Caller {
  private final Duration deadline;
  private final double limit;
  private final Set<TableTraffic> capped = ConcurrentHashMap.newKeySet();

  public SessionCaller(Duration deadline, double limit) {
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
  public void beforeRequest(TableTraffic traffic, RequestTraits traits) {
    if (!Double.isInfinite(limit)
        && !traffic.table().isMetadata()
        && limit < traffic.pacer().cap()) {
      capped.add(traffic);
      traffic.pacer().cap(limit);
    }
  }

  public void liftCaps() {
    capped.forEach(traffic -> traffic.pacer().cap(Double.POSITIVE_INFINITY));
  }
}
