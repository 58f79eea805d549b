package dev.cosmoscassandra.benchmarks.scenario;

import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.PERCENT;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.RATIO;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.SECONDS;

import dev.cosmoscassandra.benchmarks.lab.Plan;
import dev.cosmoscassandra.benchmarks.lab.Run;
import dev.cosmoscassandra.benchmarks.lab.Table;
import dev.cosmoscassandra.benchmarks.lab.Trace;
import dev.cosmoscassandra.benchmarks.lab.Trial;
import dev.cosmoscassandra.benchmarks.report.Figure;
import dev.cosmoscassandra.benchmarks.report.PeerComparison;
import dev.cosmoscassandra.benchmarks.worker.KeyedWrite;
import dev.cosmoscassandra.benchmarks.worker.KeyedWrite.Keys;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * A write to a table with 8 physical partitions and 8,000 RU/s.
 *
 * <p>The best possible time is the RU that the busiest partition served over its RU/s. "Of best" is
 * that over the job's whole time, with its planning and any shuffle. A partition starts with one
 * second's budget in hand, so the figure can pass 100% by that second.
 */
final class PartitionedWrite {
  static final int BUDGET = 8_000;
  static final int PARTITIONS = 8;

  /** Sorted rows have few keys, so the busiest partition gets about 1.5 times its even share. */
  private static final double SORTED_LOAD = 2.0 / 3;

  /** The hot key's partition gets a quarter of the rows and an eighth of the rest. */
  private static final double ONE_HOT_LOAD = 1 / (PARTITIONS * (0.25 + 0.75 / PARTITIONS));

  private final String work;
  private final double leastOfBest;
  private final double mostRefused;

  /** From a job that finished. A peer that was stopped had the same rows, and is judged by it. */
  private volatile double bestSeconds = Double.NaN;

  PartitionedWrite(String work, double leastOfBest, double mostRefused) {
    this.work = work + ", 8,000 RU/s on 8 partitions";
    this.leastOfBest = leastOfBest;
    this.mostRefused = mostRefused;
  }

  List<Finding> distinct(Trial trial) {
    return generated(trial, trial.keyedTable(BUDGET, PARTITIONS), Keys.DISTINCT, 1);
  }

  List<Finding> sorted(Trial trial) {
    return generated(trial, trial.keyedTable(BUDGET, PARTITIONS), Keys.SORTED, SORTED_LOAD);
  }

  List<Finding> oneHotKey(Trial trial) {
    return generated(trial, trial.keyedTable(BUDGET, PARTITIONS), Keys.ONE_HOT, ONE_HOT_LOAD);
  }

  /** The widest partition has twice the even share of the ring, so half the rows fill the time. */
  List<Finding> sortedOnUnevenPartitions(Trial trial) {
    Table table = trial.keyedTable(BUDGET, PARTITIONS);
    table.setWidths(2, 1, 1, 4, 2, 2, 2, 2);
    return generated(trial, table, Keys.SORTED, 0.5);
  }

  /** The source refuses nothing. Peers get less time, as only the sorted rows' chart shows them. */
  List<Finding> copy(Trial trial) {
    long rows = rows(trial.plan(), 1);
    Table source = trial.seededKeyedTable(Table.UNLIMITED, rows);
    Table table = trial.keyedTable(BUDGET, PARTITIONS);
    KeyedWrite job = new KeyedWrite.Copy(source.name(), table.name(), rows);
    return write(trial, table, job, trial.plan().times(2.0 / 3));
  }

  /** {@code load} is the share of the whole budget that these keys can reach, roughly. */
  private List<Finding> generated(Trial trial, Table table, Keys keys, double load) {
    KeyedWrite job = new KeyedWrite.Generated(table.name(), rows(trial.plan(), load), keys);
    return write(trial, table, job, trial.plan().times(1.2).plusSeconds(2));
  }

  private static long rows(Plan plan, double load) {
    return plan.writes(load * BUDGET * plan.seconds());
  }

  private List<Finding> write(Trial trial, Table table, KeyedWrite job, Duration peerLimit) {
    Run run = trial.run(trial.open(Map.of()), table, job, peerLimit);
    Trace trace = run.trace();
    double seconds = run.outcome().seconds();
    double best = bestSeconds;
    String problem = run.problem();
    if (run.stopped()) {
      double done = Math.min(1, (double) trial.plan().writes(trace.served()) / job.rows());
      // Only the writing would go on: the time before the first request is spent once.
      seconds += trace.span() * (1 / done - 1);
      problem += " with " + Math.round(100 * done) + "% written, so its time is extrapolated";
    } else if (!run.failed()) {
      best = table.secondsOfBusiestPartition();
      bestSeconds = best;
    }
    List<Figure> figures =
        List.of(
            new Figure("of best", best / seconds, PERCENT).atLeast(leastOfBest),
            new Figure("requests refused", trace.refusedShare(), PERCENT).atMost(mostRefused),
            new Figure(PeerComparison.TIME, seconds, SECONDS),
            new Figure("best possible time", best, SECONDS),
            new Figure("time before the first request", trace.start() - run.started(), SECONDS),
            new Figure("requests for each one served", trace.requestsPerServed(), RATIO));
    // The chart starts with the job, so that it shows the time that a shuffle takes.
    Trace whole = trace.between(run.started(), trace.end());
    return List.of(
        new Finding(
            work, problem, run.failed() ? List.of() : figures, whole.series(time -> BUDGET)));
  }
}
