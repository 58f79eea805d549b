package dev.cosmoscassandra.benchmarks.scenario;

import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.PERCENT;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.RATIO;

import dev.cosmoscassandra.benchmarks.lab.Plan;
import dev.cosmoscassandra.benchmarks.lab.Run;
import dev.cosmoscassandra.benchmarks.lab.Table;
import dev.cosmoscassandra.benchmarks.lab.Trial;
import dev.cosmoscassandra.benchmarks.report.Figure;
import dev.cosmoscassandra.benchmarks.worker.Job;
import java.util.List;
import java.util.Map;

/** Reads of a seeded table: few expensive requests, or many cheap ones. */
final class Reads {
  /** About 10,000 scanned rows a second. Much more would measure Cassandra on a small machine. */
  private static final int BUDGET = 1_000;

  private Reads() {}

  static List<Finding> scan(Trial trial) {
    long rows = trial.plan().scannedRows((double) BUDGET * trial.plan().seconds());
    Table table = trial.seededTable(BUDGET, rows);
    return read(trial, "Scan at 1,000 RU/s", Map.of(), table, new Job.Scan(table.name(), rows));
  }

  /** Charges more for each row, so that the wide scan reads as many a second as the plain one. */
  static Plan withDearRows(Plan plan) {
    return plan.dearer((double) PartitionedWrite.BUDGET / BUDGET);
  }

  static List<Finding> wideScan(Trial trial) {
    int budget = PartitionedWrite.BUDGET;
    long rows = trial.plan().scannedRows((double) budget * trial.plan().seconds());
    Table table = trial.seededPartitions(budget, PartitionedWrite.PARTITIONS, rows);
    Run run =
        trial.run(
            trial.open(Map.of("spark.master", "local[16,4]")),
            table,
            new Job.Scan(table.name(), rows),
            trial.plan().times(1.2).plusSeconds(2));
    return Finding.of(
        "Scan with 16 task slots at 8 times the charge, 8,000 RU/s on 8 partitions",
        run,
        time -> budget,
        new Figure("budget used", run.trace().used(budget), PERCENT).atLeast(0.85),
        new Figure("requests for each one served", run.trace().requestsPerServed(), RATIO));
  }

  static List<Finding> directJoin(Trial trial) {
    long rows = trial.plan().lookups((double) BUDGET * trial.plan().seconds());
    Table table = trial.seededTable(BUDGET, rows);
    Job job = new Job.DirectJoin(table.name(), rows);
    return read(trial, "Direct join at 1,000 RU/s", Job.DirectJoin.SETTINGS, table, job);
  }

  private static List<Finding> read(
      Trial trial, String work, Map<String, String> settings, Table table, Job job) {
    Run run = trial.run(trial.open(settings), table, job, trial.plan().times(1.2).plusSeconds(2));
    return Finding.of(
        work,
        run,
        time -> BUDGET,
        new Figure("budget used", run.trace().used(BUDGET), PERCENT).atLeast(0.93),
        new Figure("requests for each one served", run.trace().requestsPerServed(), RATIO)
            .atMost(1.1));
  }
}
