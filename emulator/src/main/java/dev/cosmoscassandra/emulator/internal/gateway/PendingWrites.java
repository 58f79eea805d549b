package dev.cosmoscassandra.emulator.internal.gateway;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The writes and schema changes that have arrived, and are neither applied nor refused yet. */
public final class PendingWrites {
  private final Map<Long, CompletableFuture<Boolean>> pending = new HashMap<>();
  private long begun;

  /** Adds one, and returns what ends it. Ending it twice does no harm. */
  Runnable begin() {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    long number = begun++;
    pending.put(number, ended);
    return () -> {
      pending.remove(number);
      ended.complete(true);
    };
  }

  /** Completes when those that are pending now have ended, or the emulator is closed. */
  public CompletableFuture<Void> allEnded() {
    return CompletableFuture.allOf(pending.values().toArray(CompletableFuture<?>[]::new));
  }

  void abandon() {
    List.copyOf(pending.values()).forEach(ended -> ended.complete(false));
    pending.clear();
  }
}
