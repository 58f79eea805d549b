package dev.cosmoscassandra.benchmarks.scenario;

import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.PERCENT;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.RATIO;

import dev.cosmoscassandra.benchmarks.lab.Application;
import dev.cosmoscassandra.benchmarks.lab.Run;
import dev.cosmoscassandra.benchmarks.lab.Table;
import dev.cosmoscassandra.benchmarks.lab.Trial;
import dev.cosmoscassandra.benchmarks.report.Figure;
import dev.cosmoscassandra.benchmarks.worker.Job;
import dev.cosmoscassandra.benchmarks.worker.Job.Layout;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A write that has a table's budget to itself. */
final class Writes {
  private Writes() {}

  /** Twice the usual length, which makes a minute, so that it takes in rare probes. */
  static List<Finding> onePartition(Trial trial) {
    String work = "One partition at 4,000 RU/s";
    return write(trial, trial::open, work, 4_000, 2 * rows(trial, 4_000), 0.98, 0.003);
  }

  static List<Finding> at400(Trial trial) {
    return write(trial, trial::open, "Writes at 400 RU/s", 400, rows(trial, 400), 0.90, 0.02);
  }

  static List<Finding> onThreeExecutors(Trial trial) {
    String work = "Three executor JVMs on 400 RU/s";
    return write(trial, trial::openCluster, work, 400, rows(trial, 400), 0.93, 0.015);
  }

  /** The one piece of work whose size is fixed. */
  static List<Finding> twelveThousand(Trial trial) {
    return write(trial, trial::open, "12,000 writes at 4,000 RU/s", 4_000, 12_000, 0.90, 0.03);
  }

  private static long rows(Trial trial, double budget) {
    return trial.plan().writes(budget * trial.plan().seconds());
  }

  private static List<Finding> write(
      Trial trial,
      Function<Map<String, String>, Application> open,
      String work,
      int budget,
      long rows,
      double leastUsed,
      double mostRefused) {
    Table table = trial.table(budget);
    Job job = new Job.Write(table.name(), rows, Layout.EVEN);
    Run run = trial.run(open.apply(Map.of()), table, job, trial.plan().times(1.2).plusSeconds(2));
    return Finding.of(
        work,
        run,
        time -> budget,
        new Figure("budget used", run.trace().used(budget), PERCENT).atLeast(leastUsed),
        new Figure("requests refused", run.trace().refusedShare(), PERCENT).atMost(mostRefused),
        new Figure("requests for each one served", run.trace().requestsPerServed(), RATIO));
  }
}
