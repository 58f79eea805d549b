package dev.cosmoscassandra.retry.internal.driver;

import dev.cosmoscassandra.retry.internal.Timer;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The accounts that this application has connected to, each with or without TLS. When such a route
 * is unreachable, that is an outage to sit out. On any other it is a mistake to report at once.
 */
public final class KnownRoutes {
  private static final Set<String> REACHED = ConcurrentHashMap.newKeySet();

  /** When each route's present outage was first and last met. */
  private static final Map<String, double[]> OUTAGES = new HashMap<>();

  private KnownRoutes() {}

  /** For another JVM's {@link #addAll}. */
  public static String[] all() {
    return REACHED.toArray(new String[0]);
  }

  public static void addAll(String[] routes) {
    Collections.addAll(REACHED, routes);
  }

  static boolean isKnown(String route) {
    return REACHED.contains(route);
  }

  static synchronized void onReached(String route, boolean account) {
    OUTAGES.remove(route);
    if (account) {
      REACHED.add(route);
    }
  }

  /**
   * Notes a failure to connect, and returns whether the outage has outlasted the deadline. All who
   * connect share that, because the connector lets them try only one after another.
   */
  static synchronized boolean onUnreachable(String route, Duration deadline) {
    double now = Timer.now();
    double seconds = deadline.toMillis() / 1e3;
    double[] outage = OUTAGES.get(route);
    // After a minute's rest it counts as a new outage: a connection attempt takes less than that.
    if (outage == null || now - outage[1] > 60) {
      outage = new double[] {now, now};
      OUTAGES.put(route, outage);
    }
    outage[1] = now;
    return now - outage[0] > seconds;
  }
}
