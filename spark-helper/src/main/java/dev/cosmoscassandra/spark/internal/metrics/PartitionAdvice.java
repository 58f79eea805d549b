package dev.cosmoscassandra.spark.internal.metrics;

import dev.cosmoscassandra.retry.internal.pace.Usage;
import dev.cosmoscassandra.retry.internal.pace.Usage.Stat;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** Says why a job that waits for RU does not get all of the table's, and what would help. */
final class PartitionAdvice {
  /** Keys that fall at random reach about this much. */
  private static final double GOOD_REACH = 0.75;

  /** Below this share of the partitions that the keys could keep busy, their order is to blame. */
  private static final double POOR_SPREAD = 0.6;

  private PartitionAdvice() {}

  /**
   * The share of the table's RU/s that is in use while the busiest partition is full; 1 if unknown.
   */
  static double reach(Usage usage) {
    DoubleSummaryStatistics load = Arrays.stream(usage.byPartition()).summaryStatistics();
    return load.getMax() > 0 ? load.getAverage() / load.getMax() : 1;
  }

  static Optional<String> of(Usage usage) {
    double[] load = usage.byPartition();
    double total = Arrays.stream(load).sum();
    double reach = reach(usage);
    double busy = usage.get(Stat.BUSY_PARTITIONS) / total;
    if (load.length > 1 && busy < POOR_SPREAD * reach * load.length) {
      return Optional.of(
          String.format(
              Locale.ROOT,
              "Only %.1f of its %d physical partitions were busy at a time, although these keys could reach %.0f%% of its RU/s. Spread the rows (spark.cosmosCassandra.write.spread), or for a scan run more tasks at once.",
              busy,
              load.length,
              100 * reach));
    } else if (reach < GOOD_REACH) {
      int hottest =
          IntStream.range(0, load.length)
              .boxed()
              .max(Comparator.comparingDouble(i -> load[i]))
              .orElse(0);
      return Optional.of(
          String.format(
              Locale.ROOT,
              "There is a hot partition: number %d of %d took %.0f%% of the RU, so these keys reach only %.0f%% of the table's RU/s. No order of the rows changes that. More RU/s helps up to 10,000 for each partition, and beyond that only a wider partition key does.",
              hottest + 1,
              load.length,
              100 * load[hottest] / total,
              100 * reach));
    } else if (usage.get(Stat.THROTTLES) >= 3
        && usage.get(Stat.HOT_KEY_THROTTLES) >= usage.get(Stat.THROTTLES) / 2) {
      return Optional.of(
          "A hot partition is likely: most throttles hit a key that made up a quarter or more of the requests. One key gets one physical partition's RU/s, and at most 10,000. Beyond that, only a wider partition key helps.");
    }
    return Optional.empty();
  }
}
