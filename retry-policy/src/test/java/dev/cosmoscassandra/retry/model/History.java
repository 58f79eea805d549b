package dev.cosmoscassandra.retry.model;

import java.time.Duration;
import java.util.List;

/**
 * The requests of one seed, in the order of submission.
 *
 * @param partitions all that the steps may write to; no other seed uses them
 */
record History(long seed, List<Long> partitions, List<Step> steps) {
  /** Cassandra can take some hundred milliseconds over a TRUNCATE, so those need a wider margin. */
  Duration requestTimeout() {
    boolean truncates = steps.stream().anyMatch(step -> step.has(Write.Kind.TRUNCATE));
    return Duration.ofMillis(truncates ? 1500 : 500);
  }
}
