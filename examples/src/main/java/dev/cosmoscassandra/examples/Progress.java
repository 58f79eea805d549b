package dev.cosmoscassandra.examples;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.cosmoscassandra.spark.metrics.CosmosMetrics;
import dev.cosmoscassandra.spark.metrics.TableMetrics;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;

/** Prints what a table has cost so far, once a second, while some work runs. */
final class Progress {
  private Progress() {}

  static void during(String keyspace, String table, Runnable work) {
    ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    Future<?> ticks =
        timer.scheduleAtFixedRate(() -> print(CosmosMetrics.table(keyspace, table)), 1, 1, SECONDS);
    try {
      work.run();
    } finally {
      ticks.cancel(false);
      timer.shutdown();
    }
  }

  private static void print(TableMetrics table) {
    if (table.requests() > 0) {
      System.out.println(
          String.format(
              "  %,6d requests %,8.0f RU %,6.0f RU/s %,4d throttled",
              table.requests(),
              table.requestUnits(),
              table.requestUnitsPerSecond(),
              table.throttles()));
    }
  }
}
