package dev.cosmoscassandra.retry.internal.call;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Counts requests that are not over, so that a session or a task can wait for them. Thread-safe.
 */
public final class OpenRequests {
  private final AtomicInteger open = new AtomicInteger();
  private final CompletableFuture<Void> drained = new CompletableFuture<>();
  private volatile boolean draining;

  public void add() {
    open.incrementAndGet();
  }

  public void remove() {
    if (open.decrementAndGet() == 0 && draining) {
      drained.complete(null);
    }
  }

  /** Completes as soon as no request is open. */
  public CompletableFuture<Void> drain() {
    draining = true;
    if (open.get() == 0) {
      drained.complete(null);
    }
    return drained;
  }

  public boolean isDraining() {
    return draining;
  }
}
