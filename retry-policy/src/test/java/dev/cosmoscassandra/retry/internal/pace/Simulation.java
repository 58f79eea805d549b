package dev.cosmoscassandra.retry.internal.pace;

import dev.cosmoscassandra.retry.internal.pace.SimulatedTable.Meter;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;

/**
 * Clients with endless work, each with its own {@link Pace}, against one metered table in virtual
 * time. The same seed gives the same run. Latency varies by a fifth, timers are up to a millisecond
 * late, and each client stalls for 20 ms about once a second, as a JVM does.
 */
final class Simulation {
  /** What the service puts in RetryAfterMs, given the true wait. */
  enum Hints {
    EXACT(wait -> Math.ceil(wait * 1000) / 1000),
    NONE(wait -> Double.POSITIVE_INFINITY),
    ALWAYS_500_MS(wait -> 0.5);

    @SuppressWarnings("ImmutableEnumChecker") // the functions hold no state
    private final DoubleUnaryOperator hint;

    Hints(DoubleUnaryOperator hint) {
      this.hint = hint;
    }
  }

  /** A kind of request: its mean charge, how far that varies, and how many a client has open. */
  record Work(double charge, double spread, boolean read, int concurrency) {
    static final Work WRITES = new Work(7, 0, false, 512);
    static final Work MIXED_WRITES = new Work(55, 0.8, false, 512);
    static final Work LOOKUPS = new Work(1, 0, true, 1024);
    static final Work SCAN = new Work(100, 0.3, true, 2);
  }

  /** What one or more clients got, by second of the run. */
  static final class Tally {
    final double[] served;
    long requests;
    long refusals;

    Tally(int seconds) {
      served = new double[seconds];
    }

    double rate(int from, int to) {
      double sum = 0;
      for (int second = from; second < to; second++) {
        sum += served[second];
      }
      return sum / (to - from);
    }

    double rate() {
      return rate(0, served.length);
    }

    /** Served over on offer. Either meter has a second's budget in hand at the start. */
    double used(double budget) {
      return rate() * served.length / (budget * (served.length + 1));
    }

    double refused() {
      return (double) refusals / requests;
    }
  }

  private record Event(double at, long order, Runnable action) implements Comparable<Event> {
    @Override
    public int compareTo(Event other) {
      return at != other.at ? Double.compare(at, other.at) : Long.compare(order, other.order);
    }
  }

  private final PriorityQueue<Event> events = new PriorityQueue<>();
  private final SplittableRandom random;
  private final SimulatedTable table;
  private final int partitions;
  private final int seconds;
  private double latency = 0.008;
  private Hints hints = Hints.EXACT;
  private double now;
  private long scheduled;

  Simulation(long seed, Meter meter, double budget, int seconds) {
    this.random = new SplittableRandom(seed);
    this.partitions = (int) Math.ceil(budget / 6000);
    this.table = new SimulatedTable(meter, budget, partitions, random.nextDouble());
    this.seconds = seconds;
  }

  Simulation latency(double latencySeconds) {
    this.latency = latencySeconds;
    return this;
  }

  Simulation hints(Hints newHints) {
    this.hints = newHints;
    return this;
  }

  void changeBudget(double at, double budget) {
    schedule(at, () -> table.setRate(budget));
  }

  /** Starts an application whose executors each find their own pace. */
  Tally application(double at, int executors, Work work) {
    return application(at, executors, work, Double.POSITIVE_INFINITY);
  }

  Tally application(double at, int executors, Work work, double capEach) {
    Tally tally = new Tally(seconds);
    for (int i = 0; i < executors; i++) {
      Client client = new Client(work, tally);
      client.pace.cap(0, capEach, executors);
      schedule(at + (i == 0 ? 0 : random.nextDouble(0.1)), client::drain);
    }
    return tally;
  }

  /** Starts a client that writes at a steady rate and never retries. */
  Tally neighbour(double rate) {
    Tally tally = new Tally(seconds);
    double charge = Work.WRITES.charge();
    for (double at = 0; at < seconds; at += charge / rate) {
      schedule(at, () -> meter(tally, charge, charge));
    }
    return tally;
  }

  void run() {
    while (!events.isEmpty() && events.peek().at() < seconds) {
      Event event = events.remove();
      now = event.at();
      event.action().run();
    }
  }

  private void schedule(double at, Runnable action) {
    events.add(new Event(at, scheduled++, action));
  }

  private double meter(Tally tally, double upFront, double charge) {
    double wait = table.admit(now, random.nextInt(partitions), upFront, charge);
    tally.requests++;
    if (wait > 0) {
      tally.refusals++;
    } else {
      tally.served[(int) now] += charge;
    }
    return wait;
  }

  private double oneWay() {
    return latency / 2 * random.nextDouble(0.8, 1.2);
  }

  private final class Client {
    final Pace pace = new Pace();
    final Work work;
    final Tally tally;
    int queued;
    double estimate = 5;
    double wakeAt = Double.POSITIVE_INFINITY;
    double stallAt = random.nextDouble(2);

    Client(Work work, Tally tally) {
      this.work = work;
      this.tally = tally;
      this.queued = work.concurrency();
    }

    void drain() {
      if (now > stallAt + 0.02) {
        stallAt = now + random.nextDouble(2);
      }
      while (queued > 0) {
        double delay = now >= stallAt ? stallAt + 0.021 - now : pace.delay(now);
        if (delay > 0) {
          wakeAfter(delay);
          return;
        }
        send();
      }
    }

    private void wakeAfter(double delay) {
      if (wakeAt <= now || now + delay < wakeAt - 0.001) {
        wakeAt = now + delay + random.nextDouble(0.001);
        schedule(wakeAt, this::drain);
      }
    }

    private void send() {
      queued--;
      double sentAt = now;
      double expected = estimate;
      double charge = work.charge() * (1 + work.spread() * random.nextDouble(-1, 1));
      pace.onSent(now, expected);
      schedule(
          now + oneWay(),
          () -> {
            double wait = meter(tally, work.read() ? 1 : charge, charge);
            schedule(now + oneWay(), () -> reply(sentAt, expected, charge, wait));
          });
    }

    private void reply(double sentAt, double expected, double charge, double wait) {
      if (wait > 0) {
        double hint = hints.hint.applyAsDouble(wait);
        pace.onRefused(now, sentAt, hint);
        schedule(now + (Double.isInfinite(hint) ? 0.1 : hint), this::enqueue);
        drain();
      } else {
        pace.onServed(now, sentAt, expected, charge);
        estimate += (charge - estimate) / 8;
        enqueue();
      }
    }

    private void enqueue() {
      queued++;
      drain();
    }
  }
}
