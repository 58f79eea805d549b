package dev.cosmoscassandra.benchmarks.scenario;

import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.PERCENT;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.SECONDS;

import dev.cosmoscassandra.benchmarks.lab.Application;
import dev.cosmoscassandra.benchmarks.lab.Client;
import dev.cosmoscassandra.benchmarks.lab.Neighbour;
import dev.cosmoscassandra.benchmarks.lab.Plan;
import dev.cosmoscassandra.benchmarks.lab.Run;
import dev.cosmoscassandra.benchmarks.lab.Table;
import dev.cosmoscassandra.benchmarks.lab.Trace;
import dev.cosmoscassandra.benchmarks.lab.Trial;
import dev.cosmoscassandra.benchmarks.report.Figure;
import dev.cosmoscassandra.benchmarks.worker.Job;
import dev.cosmoscassandra.benchmarks.worker.Job.Layout;
import java.util.List;
import java.util.Map;

/** A write that shares its table's budget with a client that it knows nothing of. */
final class Sharing {
  private static final int BUDGET = 4_000;
  private static final double NEIGHBOUR_SHARE = 0.15;

  private Sharing() {}

  /** Twice the usual length, which makes a minute, so that it takes in rare probes. */
  static List<Finding> neighbour(Trial trial) {
    Plan plan = trial.plan();
    Table table = trial.table(BUDGET);
    Application application = trial.open(Map.of());
    trial.addNeighbour(table, NEIGHBOUR_SHARE * BUDGET);
    long rows = plan.writes((1 - NEIGHBOUR_SHARE) * BUDGET * 2 * plan.seconds());
    Run run =
        trial.run(
            application, table, new Job.Write(table.name(), rows, Layout.EVEN), plan.times(0.5));
    Trace job = run.trace();
    Trace neighbour = table.trace().by(Neighbour.NAME::equals).between(job.start(), job.end());
    double afterFirstSecond = neighbour.from(job.start() + 1).refusedShare();
    return Finding.of(
        "Beside a neighbour taking 15% of 4,000 RU/s",
        run,
        time -> BUDGET,
        new Figure("budget used", job.used(BUDGET), PERCENT).atLeast(0.80),
        new Figure("neighbour refused", neighbour.refusedShare(), PERCENT).atMost(0.005),
        new Figure("neighbour refused after the first second", afterFirstSecond, PERCENT));
  }

  static List<Finding> twoApplications(Trial trial) {
    Table table = trial.table(BUDGET);
    Application one = trial.open(Map.of());
    Application other = trial.openBeside(Client.OURS);
    long rows = trial.plan().writes(BUDGET / 2.0 * trial.plan().seconds());
    Run run =
        trial.runTogether(
            table,
            Map.of(
                one, new Job.Write(table.name(), rows, Layout.EVEN),
                other, new Job.Write(table.name(), rows, rows, Layout.EVEN, Map.of())));
    Trace first = run.trace().by(one::hasName);
    Trace second = run.trace().by(other::hasName);
    Trace both =
        run.trace()
            .between(Math.max(first.start(), second.start()), Math.min(first.end(), second.end()));
    double smaller = Math.min(both.by(one::hasName).served(), both.by(other::hasName).served());
    return Finding.of(
        "Two applications at 4,000 RU/s",
        run,
        time -> BUDGET,
        new Figure("smaller share of the RU served", smaller / both.served(), PERCENT)
            .atLeast(1.0 / 3),
        new Figure("time in which both had work", both.span(), SECONDS),
        new Figure("budget used", run.trace().used(BUDGET), PERCENT),
        new Figure("requests refused", run.trace().refusedShare(), PERCENT));
  }
}
