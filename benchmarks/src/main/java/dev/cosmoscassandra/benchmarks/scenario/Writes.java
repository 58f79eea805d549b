package dev.cosmoscassandra.benchmarks.scenario;

import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.PERCENT;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.RATIO;

import dev.cosmoscassandra.benchmarks.lab.Run;
import dev.cosmoscassandra.benchmarks.lab.Table;
import dev.cosmoscassandra.benchmarks.lab.Trial;
import dev.cosmoscassandra.benchmarks.report.Figure;
import dev.cosmoscassandra.benchmarks.worker.Job;
import dev.cosmoscassandra.benchmarks.worker.Job.Layout;
import java.util.List;
import java.util.Map;

/** A write that has a table's budget to itself. */
final class Writes {
  private Writes() {}

  static List<Finding> at4000(Trial trial) {
    return write(trial, "Writes at 4,000 RU/s", 4_000, 1, rows(trial, 4_000), 0.95, 0.01);
  }

  static List<Finding> at400(Trial trial) {
    return write(trial, "Writes at 400 RU/s", 400, 1, rows(trial, 400), 0.90, 0.02);
  }

  static List<Finding> at24000(Trial trial) {
    String work = "Writes at 24,000 RU/s on 4 partitions";
    return write(trial, work, 24_000, 4, rows(trial, 24_000), 0.90, 0.02);
  }

  /** The one piece of work whose size is fixed. */
  static List<Finding> twelveThousand(Trial trial) {
    return write(trial, "12,000 writes at 4,000 RU/s", 4_000, 1, 12_000, 0.90, 0.03);
  }

  private static long rows(Trial trial, double budget) {
    return trial.plan().writes(budget * trial.plan().seconds());
  }

  private static List<Finding> write(
      Trial trial,
      String work,
      int budget,
      int partitions,
      long rows,
      double leastUsed,
      double mostRefused) {
    Table table = trial.table(budget, partitions);
    Job job = new Job.Write(table.name(), rows, Layout.EVEN);
    Run run = trial.run(trial.open(Map.of()), table, job, trial.plan().times(1.2).plusSeconds(2));
    return Finding.of(
        work,
        run,
        time -> budget,
        new Figure("budget used", run.trace().used(budget), PERCENT).atLeast(leastUsed),
        new Figure("requests refused", run.trace().refusedShare(), PERCENT).atMost(mostRefused),
        new Figure("requests for each one served", run.trace().requestsPerServed(), RATIO));
  }
}
