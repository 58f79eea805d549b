package dev.cosmoscassandra.retry.internal;

import dev.cosmoscassandra.retry.internal.driver.DriverThreads;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The library's clock and its one timer thread, a daemon. Tasks must not block. */
public final class Timer {
  private static final Logger LOG = LoggerFactory.getLogger(Timer.class);
  private static final long ORIGIN = System.nanoTime();
  private static final ScheduledExecutorService EXECUTOR =
      new ScheduledThreadPoolExecutor(
          1, task -> DriverThreads.daemon("cosmos-cassandra-timer", task));

  private Timer() {}

  /** Seconds on a steady clock. */
  public static double now() {
    return (System.nanoTime() - ORIGIN) / 1e9;
  }

  public static ScheduledExecutorService executor() {
    return EXECUTOR;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // a failure is logged here
  public static void after(double seconds, Runnable task) {
    Runnable logged =
        () -> {
          try {
            task.run();
          } catch (RuntimeException e) {
            LOG.error("A timer task failed", e);
          }
        };
    EXECUTOR.schedule(logged, (long) (seconds * 1e9), TimeUnit.NANOSECONDS);
  }
}
