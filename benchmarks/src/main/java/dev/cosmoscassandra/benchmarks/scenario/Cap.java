package dev.cosmoscassandra.benchmarks.scenario;

import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.PERCENT;

import dev.cosmoscassandra.benchmarks.lab.Application;
import dev.cosmoscassandra.benchmarks.lab.Run;
import dev.cosmoscassandra.benchmarks.lab.Table;
import dev.cosmoscassandra.benchmarks.lab.Trial;
import dev.cosmoscassandra.benchmarks.report.Figure;
import dev.cosmoscassandra.benchmarks.worker.Job;
import dev.cosmoscassandra.benchmarks.worker.Job.Layout;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** One cap for three executor JVMs, well under the table's budget. */
final class Cap {
  private static final int BUDGET = 10_000;
  private static final int CAP = 2_000;

  private Cap() {}

  static List<Finding> run(Trial trial) {
    Table even = trial.table(BUDGET);
    Table skewed = trial.table(BUDGET);
    Application cluster =
        trial.openCluster(
            Map.of(key(even), Integer.toString(CAP), key(skewed), Integer.toString(CAP)));
    List<Finding> findings = new ArrayList<>(write(trial, cluster, even, Layout.EVEN));
    findings.addAll(write(trial, cluster, skewed, Layout.SKEWED));
    return findings;
  }

  private static String key(Table table) {
    return "spark.cosmosCassandra.throughput.limit." + Job.KEYSPACE + "." + table.name();
  }

  private static List<Finding> write(Trial trial, Application cluster, Table table, Layout layout) {
    // Half the usual length, as there are two jobs and the meter never refuses either.
    long rows = trial.plan().writes(CAP / 2.0 * trial.plan().seconds());
    Run run = trial.run(cluster, table, new Job.Write(table.name(), rows, layout));
    return Finding.of(
        "Cap of 2,000 RU/s on 3 executors, " + layout.name().toLowerCase(Locale.ROOT),
        run,
        time -> CAP,
        new Figure("rate against the cap", run.trace().rate() / CAP, PERCENT).between(0.95, 1.05));
  }
}
