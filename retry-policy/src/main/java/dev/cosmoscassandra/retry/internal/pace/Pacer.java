package dev.cosmoscassandra.retry.internal.pace;

import dev.cosmoscassandra.retry.internal.Timer;
import dev.cosmoscassandra.retry.internal.budget.Grant;
import dev.cosmoscassandra.retry.internal.budget.Report;
import dev.cosmoscassandra.retry.internal.budget.TableBudget;
import dev.cosmoscassandra.retry.internal.budget.TokenRanges;
import dev.cosmoscassandra.retry.internal.pace.TablePace.Bound;
import dev.cosmoscassandra.retry.internal.pace.Usage.Stat;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Holds one table's requests until its {@link TablePace} lets them go, and keeps that supplied with
 * shares from the table's budget. No method blocks.
 *
 * <p>One lock, this object's, guards all state. Requests are sent outside it, by one draining
 * thread at a time, which also keeps a request that fails at once from recursing into the next.
 */
public final class Pacer {
  private static final double TIMER_GRAIN_SECONDS = 0.001;

  private final TablePace pace = new TablePace(() -> ThreadLocalRandom.current().nextDouble());
  private final BudgetClient client = new BudgetClient(pace);
  private final RecentKeys recentKeys = new RecentKeys();
  private final Usage.Counter usage = new Usage.Counter();
  private double lastSentAt = Double.NEGATIVE_INFINITY;
  private double waitingSince = Double.POSITIVE_INFINITY;
  private Bound waitingFor = Bound.NOTHING;
  private double wakeAt = Double.POSITIVE_INFINITY;
  private boolean draining;

  public void submit(Ticket ticket) {
    synchronized (this) {
      pace.add(Timer.now(), ticket);
      client.onRequest();
    }
    drain();
  }

  /**
   * Takes a success.
   *
   * @param reported whether the service gave this charge, rather than the caller guessing it
   */
  public void onServed(Ticket ticket, double charge, boolean reported) {
    synchronized (this) {
      pace.onServed(Timer.now(), ticket, charge);
      usage.add(Stat.SERVED, 1);
      usage.add(Stat.REQUEST_UNITS, charge);
      usage.add(Stat.UNCHARGED, reported ? 0 : 1);
      TokenRanges ranges = pace.ranges();
      int range = ranges.indexOf(ranges.positionOf(ticket.placement));
      if (range < ranges.partitions()) {
        usage.addToPartition(range, ranges.partitions(), charge, client.busyRanges());
      }
    }
    drain();
  }

  public void onThrottled(Ticket ticket, @Nullable Duration hint) {
    synchronized (this) {
      pace.onThrottled(
          Timer.now(), ticket, hint == null ? Double.POSITIVE_INFINITY : hint.toMillis() / 1e3);
      client.reportSoon();
      usage.add(Stat.THROTTLES, 1);
      usage.add(Stat.HOT_KEY_THROTTLES, recentKeys.isHot(ticket.placement.key()) ? 1 : 0);
    }
    drain();
  }

  public void onTimedOut(Ticket ticket) {
    change(() -> pace.onTimedOut(Timer.now(), ticket));
  }

  public void onFailed() {
    change(pace::onFailed);
  }

  /** Sets the application's cap in RU/s, infinite for none. */
  public void cap(double requestUnitsPerSecond) {
    change(() -> client.cap(requestUnitsPerSecond));
  }

  public synchronized double cap() {
    return client.cap();
  }

  /** The budget that this JVM keeps. On Spark's driver it is the application's. */
  public TableBudget budget() {
    return client.budget();
  }

  /** Takes this JVM's shares from Spark's driver, or with null from its own budget again. */
  public void delegate(BudgetClient.@Nullable Driver driver) {
    change(() -> client.delegate(driver));
  }

  /** For the driver; null if no report is due. The answer goes to {@link #accept}. */
  public synchronized @Nullable Report reportIfDue() {
    return client.reportIfDue(Timer.now());
  }

  public void accept(Grant grant) {
    change(() -> client.onAnswer(Timer.now(), grant));
  }

  /** True once for each time that this JVM is asked for {@link #onPartitionCount}. */
  public boolean isAskedForPartitionCount() {
    return client.isAskedForPartitionCount();
  }

  public void onPartitionCount(int count) {
    change(() -> client.onPartitionCount(count));
  }

  public void onThroughputChanged() {
    change(client::onThroughputChanged);
  }

  /** Whether a request is waiting for the cap at this moment. */
  public synchronized boolean waitsForCap() {
    return waitingFor == Bound.CAP;
  }

  /** The RU served in the last second. */
  public synchronized double servedRate() {
    return pace.servedInLastSecond(Timer.now());
  }

  public synchronized Usage usage() {
    return usage.snapshot();
  }

  private void change(Runnable action) {
    synchronized (this) {
      action.run();
    }
    drain();
  }

  private void drain() {
    Ticket next;
    synchronized (this) {
      next = draining ? null : admitNext();
      draining |= next != null;
    }
    while (next != null) {
      next.send();
      synchronized (this) {
        next = admitNext();
        draining = next != null;
      }
    }
  }

  /** Takes the next ticket if its turn has come, or else sets the timer. */
  private @Nullable Ticket admitNext() {
    double now = Timer.now();
    double reportAt = client.tick(now);
    Ticket ticket = pace.poll(now);
    if (ticket != null) {
      count(ticket, now);
    } else {
      waitingFor = pace.bound();
      waitingSince =
          waitingFor == Bound.NOTHING ? Double.POSITIVE_INFINITY : Math.min(waitingSince, now);
      wakeAt(now, Math.min(pace.opensAt(), reportAt));
    }
    return ticket;
  }

  private void count(Ticket ticket, double now) {
    double waited = Math.max(0, now - waitingSince);
    double gap = now - lastSentAt;
    // A gap of seconds with nothing waiting lies between two jobs.
    usage.add(Stat.ACTIVE_SECONDS, gap - waited < 2 ? gap : waited);
    usage.add(Stat.CAPACITY_BOUND_SECONDS, waitingFor == Bound.CAPACITY ? waited : 0);
    usage.add(Stat.CAP_BOUND_SECONDS, waitingFor == Bound.CAP ? waited : 0);
    usage.add(Stat.REQUESTS, 1);
    usage.add(Stat.RETRIES, ticket.retry ? 1 : 0);
    recentKeys.add(ticket.placement.key());
    lastSentAt = now;
    waitingSince = Double.POSITIVE_INFINITY;
  }

  private void wakeAt(double now, double wanted) {
    double time = Math.max(wanted, now + TIMER_GRAIN_SECONDS);
    if (time < wakeAt - TIMER_GRAIN_SECONDS) {
      wakeAt = time;
      Timer.after(time - now, () -> wake(time));
    }
  }

  private void wake(double time) {
    synchronized (this) {
      if (wakeAt != time) {
        return; // an earlier timer took this one's place
      }
      wakeAt = Double.POSITIVE_INFINITY;
    }
    drain();
  }
}
