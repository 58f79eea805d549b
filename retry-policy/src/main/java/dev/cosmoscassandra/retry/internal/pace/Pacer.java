package dev.cosmoscassandra.retry.internal.pace;

import dev.cosmoscassandra.retry.internal.Timer;
import dev.cosmoscassandra.retry.internal.pace.Pace.Bound;
import dev.cosmoscassandra.retry.internal.pace.Usage.Stat;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Queues one table's requests until its {@link Pace} lets them go. No method blocks.
 *
 * <p>One lock, this object's, guards all state. Requests are sent outside it: by the submitting
 * thread if nothing waits, and otherwise by one draining thread at a time, which also keeps a
 * request that fails at once from recursing into the next.
 */
public final class Pacer {
  private static final double TIMER_GRAIN_SECONDS = 0.001;
  private static final double ESTIMATE_WEIGHT = 1.0 / 8;

  private final Pace pace = new Pace();
  private final Deque<Ticket> retries = new ArrayDeque<>();
  private final Deque<Ticket> fresh = new ArrayDeque<>();
  private final RecentKeys recentKeys = new RecentKeys();
  private final Usage.Counter usage = new Usage.Counter();

  // RU of one statement: a running mean that starts from the documented charges for 1 KB.
  private double readEstimate = 1;
  private double writeEstimate = 5.5;
  private double lastSentAt = Double.NEGATIVE_INFINITY;
  private double waitingSince = Double.POSITIVE_INFINITY;
  private double wakeAt = Double.POSITIVE_INFINITY;
  private boolean draining;

  public void submit(Ticket ticket) {
    Ticket admitted;
    synchronized (this) {
      boolean first = retries.isEmpty() && fresh.isEmpty();
      (ticket.retry ? retries : fresh).addLast(ticket);
      admitted = first && !draining ? admitNext() : null;
    }
    if (admitted != null) {
      admitted.send();
    }
  }

  /**
   * Takes a success.
   *
   * @param reported whether the service gave this charge, rather than the caller guessing it
   */
  public void onServed(Ticket ticket, double charge, boolean reported) {
    synchronized (this) {
      pace.onServed(Timer.now(), ticket.sentAt, ticket.estimate, charge);
      // Never zero, or requests that were free for a while would go unpaced.
      double each = Math.max(0.1, charge / ticket.statements);
      if (ticket.read) {
        readEstimate += (each - readEstimate) * ESTIMATE_WEIGHT;
      } else {
        writeEstimate += (each - writeEstimate) * ESTIMATE_WEIGHT;
      }
      usage.add(Stat.SERVED, 1);
      usage.add(Stat.REQUEST_UNITS, charge);
      usage.add(Stat.UNCHARGED, reported ? 0 : 1);
    }
    drain();
  }

  public void onThrottled(Ticket ticket, @Nullable Duration hint) {
    synchronized (this) {
      double seconds = hint == null ? Double.POSITIVE_INFINITY : hint.toMillis() / 1e3;
      pace.onRefused(Timer.now(), ticket.sentAt, seconds);
      usage.add(Stat.THROTTLES, 1);
      usage.add(Stat.HOT_KEY_THROTTLES, recentKeys.isHot(ticket.keyHash) ? 1 : 0);
    }
    drain();
  }

  public void onTimedOut(Ticket ticket) {
    synchronized (this) {
      pace.onTimedOut(Timer.now(), ticket.sentAt);
    }
    drain();
  }

  public void onFailed() {
    synchronized (this) {
      pace.onFailed();
    }
    drain();
  }

  /**
   * Sets this JVM's cap.
   *
   * @param requestUnitsPerSecond infinite for none
   * @param clients how many JVMs of the application use the table
   * @param hold how long to send nothing, unless this method is called again
   */
  public void cap(double requestUnitsPerSecond, int clients, Duration hold) {
    synchronized (this) {
      double now = Timer.now();
      pace.cap(now, requestUnitsPerSecond, clients);
      pace.holdUntil(now + hold.toMillis() / 1e3);
    }
    drain();
  }

  public synchronized double cap() {
    return pace.cap();
  }

  /** Whether a request is waiting for the cap at this moment. */
  public synchronized boolean waitsForCap() {
    return !(retries.isEmpty() && fresh.isEmpty()) && pace.bound() == Bound.CAP;
  }

  /** RU/s lately served. */
  public synchronized double servedRate() {
    return pace.servedRate(Timer.now());
  }

  public synchronized Usage usage() {
    return usage.snapshot();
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

  /** Takes the next ticket off the queue if its turn has come, or else sets the timer for it. */
  private @Nullable Ticket admitNext() {
    Deque<Ticket> queue = dropAbandoned(retries) ? retries : dropAbandoned(fresh) ? fresh : null;
    if (queue == null) {
      waitingSince = Double.POSITIVE_INFINITY;
      return null;
    }
    double now = Timer.now();
    double delay = pace.delay(now);
    if (delay > 0) {
      waitingSince = Math.min(waitingSince, now);
      wakeAfter(now, Math.max(TIMER_GRAIN_SECONDS, Math.min(delay, 1)));
      return null;
    }
    Ticket ticket = queue.removeFirst();
    ticket.sentAt = now;
    ticket.estimate = ticket.statements * (ticket.read ? readEstimate : writeEstimate);
    count(ticket, now);
    pace.onSent(now, ticket.estimate);
    return ticket;
  }

  /** Returns whether any ticket is left. */
  private static boolean dropAbandoned(Deque<Ticket> queue) {
    while (!queue.isEmpty() && queue.getFirst().isAbandoned()) {
      queue.removeFirst();
    }
    return !queue.isEmpty();
  }

  private void count(Ticket ticket, double now) {
    double waited = Math.max(0, now - waitingSince);
    double gap = now - lastSentAt;
    // A gap of seconds with nothing waiting lies between two jobs.
    usage.add(Stat.ACTIVE_SECONDS, gap - waited < 2 ? gap : waited);
    usage.add(Stat.CAPACITY_BOUND_SECONDS, pace.bound() == Bound.CAPACITY ? waited : 0);
    usage.add(Stat.CAP_BOUND_SECONDS, pace.bound() == Bound.CAP ? waited : 0);
    usage.add(Stat.REQUESTS, 1);
    usage.add(Stat.RETRIES, ticket.retry ? 1 : 0);
    recentKeys.add(ticket.keyHash);
    lastSentAt = now;
    waitingSince = Double.POSITIVE_INFINITY;
  }

  private void wakeAfter(double now, double delay) {
    double time = now + delay;
    if (time < wakeAt - TIMER_GRAIN_SECONDS) {
      wakeAt = time;
      Timer.after(delay, () -> wake(time));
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
