package dev.cosmoscassandra.retry.internal.driver;

import com.datastax.oss.driver.internal.core.util.concurrent.BlockingOperation;

/** Threads on which the driver refuses a synchronous call, as on its own, rather than deadlock. */
public final class DriverThreads {
  private DriverThreads() {}

  public static Thread daemon(String name, Runnable task) {
    Thread thread = new BlockingOperation.SafeThreadFactory().newThread(task);
    thread.setName(name);
    thread.setDaemon(true);
    return thread;
  }

  /** Whether this thread is neither the driver's nor one of those. */
  public static boolean mayBlock() {
    try {
      BlockingOperation.checkNotDriverThread();
      return true;
    } catch (IllegalStateException e) {
      return false;
    }
  }
}
