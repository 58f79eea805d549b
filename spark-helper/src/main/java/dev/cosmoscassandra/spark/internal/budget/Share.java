package dev.cosmoscassandra.spark.internal.budget;

import dev.cosmoscassandra.retry.internal.Timer;
import dev.cosmoscassandra.retry.internal.call.TableTraffic;
import dev.cosmoscassandra.retry.internal.pace.Usage;
import dev.cosmoscassandra.retry.internal.pace.Usage.Stat;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * This JVM's part of one table's cap. Its own lock guards its state, and is not held while the
 * pacer's cap is set, since that may send requests.
 */
final class Share {
  /** How long requests wait for a first share before they go on with a guess. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  /** What a JVM that does not wait for its share asks for, over what it used. */
  private static final double HEADROOM = 1.1;

  private final TableTraffic traffic;
  private final int expectedClients;

  private volatile boolean active;
  private volatile @Nullable String problem;
  private double limit = Double.POSITIVE_INFINITY;
  private boolean current;
  private int generation;
  private int askedGeneration;
  private boolean starting;
  private double guess = Double.POSITIVE_INFINITY;
  private Usage reported;
  private Usage atLastAsk;
  private double askedAt;

  Share(TableTraffic traffic, int expectedClients) {
    this.traffic = traffic;
    this.expectedClients = expectedClients;
    // The traffic may have served an earlier Spark context.
    reported = traffic.pacer().usage();
    atLastAsk = reported;
  }

  /** Takes a task's view of the cap. Returns whether to ask the driver at once. */
  synchronized boolean join(double newLimit, boolean isCurrent) {
    if (newLimit != limit || isCurrent != current || problem != null) {
      limit = newLimit;
      current = isCurrent;
      guess = newLimit / expectedClients;
      problem = null;
      active = false;
      generation++;
    }
    return !current;
  }

  /** Notes a request. Returns whether it ends a rest, so that the driver must be asked at once. */
  boolean use() {
    String error = problem;
    if (error != null) {
      throw new IllegalArgumentException(error);
    }
    if (active) {
      return false;
    }
    boolean uncapped;
    double meanwhile;
    synchronized (this) {
      uncapped = current && Double.isInfinite(limit);
      meanwhile = guess;
    }
    // First the hold and then the flag, or another thread's request could slip past the hold.
    traffic.pacer().cap(meanwhile, 1, uncapped ? Duration.ZERO : PATIENCE);
    synchronized (this) {
      active = true;
      starting = true;
      generation++;
    }
    return true;
  }

  /** The line with which to ask for a share, or null while there is nothing to say. */
  synchronized Report.@Nullable Line ask() {
    boolean busy = traffic.isBusy();
    if (!active && !busy) {
      return null;
    }
    Usage total = traffic.pacer().usage();
    double now = Timer.now();
    double elapsed = now - askedAt;
    double used = total.minus(atLastAsk).get(Stat.REQUEST_UNITS) / elapsed;
    boolean tooSoonToTell = starting || elapsed < SharedBudget.PERIOD_SECONDS / 2;
    boolean hungry =
        tooSoonToTell || traffic.pacer().waitsForCap() || used * HEADROOM >= traffic.pacer().cap();
    active = tooSoonToTell || busy || used > 0;
    double demand = hungry ? Double.POSITIVE_INFINITY : Math.max(1, used * HEADROOM);
    starting = false;
    askedGeneration = generation;
    atLastAsk = total;
    askedAt = now;
    return line(total, active ? demand : 0);
  }

  /** The line that posts usage alone, or null if none is new. */
  synchronized Report.@Nullable Line usage() {
    Usage total = traffic.pacer().usage();
    Usage news = total.minus(reported);
    return news.get(Stat.REQUESTS) + news.get(Stat.SERVED) + news.get(Stat.THROTTLES) > 0
        ? line(total, 0)
        : null;
  }

  void accept(Grant grant) {
    synchronized (this) {
      if (!active || generation != askedGeneration) {
        return; // the answer to an outdated question; a new one is on its way
      }
      problem = grant.problem;
      guess = grant.share > 0 ? grant.share : guess;
    }
    // After a problem, what is already queued drains under the last good share.
    traffic
        .pacer()
        .cap(
            grant.problem == null ? grant.share : traffic.pacer().cap(),
            grant.clients,
            Duration.ZERO);
  }

  void lift() {
    traffic.pacer().cap(Double.POSITIVE_INFINITY, 1, Duration.ZERO);
  }

  private Report.Line line(Usage total, double demand) {
    double rate = active ? traffic.pacer().servedRate() : 0;
    Usage news = total.minus(reported);
    reported = total;
    return new Report.Line(
        traffic.account(), traffic.table(), news, rate, current ? limit : Double.NaN, demand);
  }
}
