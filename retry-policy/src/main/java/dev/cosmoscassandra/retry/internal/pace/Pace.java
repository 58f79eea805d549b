package dev.cosmoscassandra.retry.internal.pace;

/**
 * Says when the next request to one table may go. Times are seconds on any steady clock. It neither
 * waits nor locks.
 *
 * <p>A balance fills at the lower of the cap and the rate that {@link CapacitySearch} has found. A
 * request goes when the balance is not negative and takes its estimated cost, which the reply
 * corrects to the real charge. Debt carries over; surplus does not, beyond 60 ms.
 */
final class Pace {
  /** What kept a request waiting. */
  enum Bound {
    NOTHING,
    CAPACITY,
    CAP
  }

  private static final double BURST_SECONDS = 0.06;

  /** One refusal in this many is let pass: another client may have heated one partition of many. */
  private static final double NOISE_REQUESTS = 1000;

  private final CapacitySearch search = new CapacitySearch();
  private final RefusalGate gate = new RefusalGate();
  private final InFlightLimit inFlight = new InFlightLimit();
  private final ServedLog log = new ServedLog();

  private double cap = Double.POSITIVE_INFINITY;
  private double heldUntil = Double.NEGATIVE_INFINITY;
  private double balance;
  private double balanceAt;
  private double lastSentAt;
  private double passableRefusals;
  private boolean waiting;
  private Bound bound = Bound.NOTHING;

  /** RU/s now allowed; infinite with no cap and no refusal. */
  double rate() {
    return Math.min(cap, search.rate());
  }

  /** RU/s lately served. */
  double servedRate(double now) {
    return waiting || now - lastSentAt < 2 ? log.rateBefore(now) : 0;
  }

  double cap() {
    return cap;
  }

  /** What has kept the next request waiting so far. */
  Bound bound() {
    return bound;
  }

  /** Sets this client's cap, and how many JVMs of the application use the table. */
  void cap(double now, double requestUnitsPerSecond, int clients) {
    refill(now);
    cap = requestUnitsPerSecond;
    search.shareWith(clients);
  }

  /** Lets nothing go before {@code time}. */
  void holdUntil(double time) {
    heldUntil = time;
  }

  /** Seconds until a waiting request may go, if no reply comes first; at most 0 if it may now. */
  double delay(double now) {
    refill(now);
    double opensAt = Math.max(heldUntil, Math.max(gate.opensAt(), inFlight.opensAt()));
    if (cap == 0) {
      bound = Bound.CAP;
      opensAt = Double.POSITIVE_INFINITY;
    } else if (balance < 0) {
      bound = cap <= search.rate() ? Bound.CAP : Bound.CAPACITY;
      opensAt = Math.max(opensAt, Math.max(now, gate.pausedUntil()) - balance / rate());
    } else if (gate.opensAt() > now) {
      bound = Bound.CAPACITY;
    }
    waiting |= opensAt > now;
    return opensAt - now;
  }

  void onSent(double now, double estimate) {
    if (bound == Bound.CAPACITY && !gate.isRefusing()) {
      search.onBacklog(Math.max(0, now - Math.max(lastSentAt, gate.pausedUntil())));
    }
    if (!waiting && inFlight.isEmpty() && now - lastSentAt > 1) {
      log.clear(); // idle time is no sample of the table's rate
    }
    waiting = false;
    bound = Bound.NOTHING;
    lastSentAt = now;
    balance -= estimate;
    gate.onSent(now);
    inFlight.onSent(now);
  }

  void onServed(double now, double sentAt, double estimate, double charge) {
    refill(now);
    balance -= charge - estimate;
    passableRefusals = Math.min(2, passableRefusals + 1 / NOISE_REQUESTS);
    inFlight.onServed(now - sentAt);
    log.add(sentAt, charge);
    if (gate.onServed(sentAt)) {
      search.onEpisode(now, log.rateBefore(gate.spentUntil()), estimate, gate.lasted());
    }
  }

  /** Takes a refusal, with its RetryAfterMs in seconds, or infinity if it had none. */
  void onRefused(double now, double sentAt, double hint) {
    refill(now);
    inFlight.onFailed();
    if (passableRefusals >= 1 && !gate.isRefusing()) {
      passableRefusals--;
      return;
    }
    gate.onRefused(sentAt, hint, Double.isInfinite(search.rate()));
    balance = Math.min(balance, 0);
  }

  void onTimedOut(double now, double sentAt) {
    inFlight.onTimedOut(now, sentAt);
  }

  /** Takes a failure that says nothing of the table's load. */
  void onFailed() {
    inFlight.onFailed();
  }

  private void refill(double now) {
    double rate = rate();
    double elapsed = Math.max(0, now - Math.max(balanceAt, gate.pausedUntil()));
    balance =
        Double.isInfinite(rate) ? 0 : Math.min(rate * BURST_SECONDS, balance + rate * elapsed);
    balanceAt = now;
  }
}
