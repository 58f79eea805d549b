package dev.cosmoscassandra.retry.internal.call;

import dev.cosmoscassandra.retry.internal.driver.DriverThreads;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Bounds the bytes that open requests hold in this JVM, by making the threads that submit more
 * wait. The bound is a sixteenth of the heap, since the driver and TLS copy what is in flight.
 *
 * <p>An instance is one table's part. A table that holds little may go on while the total is
 * reached, so that a slow table does not stop the others.
 */
final class MemoryAllowance {
  private static final long MOST_BYTES = Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 16);

  /** About what a request's statement, futures and queue entries take beside its values. */
  private static final int OVERHEAD_BYTES = 1000;

  private static final long LOOK_AGAIN_NANOS = 2_000_000;
  private static final AtomicLong TOTAL = new AtomicLong();

  private final AtomicLong held = new AtomicLong();

  /**
   * Takes room for a request. A thread that is interrupted, or impatient, stops waiting. The
   * driver's threads never wait, as they are the ones that make room.
   */
  void acquire(long bytes, BooleanSupplier impatient) {
    while (TOTAL.get() > MOST_BYTES
        && held.get() > MOST_BYTES / 16
        && DriverThreads.mayBlock()
        && !Thread.currentThread().isInterrupted()
        && !impatient.getAsBoolean()) {
      LockSupport.parkNanos(LOOK_AGAIN_NANOS);
    }
    change(bytes + OVERHEAD_BYTES);
  }

  void release(long bytes) {
    change(-bytes - OVERHEAD_BYTES);
  }

  private void change(long bytes) {
    TOTAL.addAndGet(bytes);
    held.addAndGet(bytes);
  }
}
