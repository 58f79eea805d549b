package dev.cosmoscassandra.benchmarks.scenario;

import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.COUNT;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.MEGABYTES;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.PERCENT;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.SECONDS;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.TIMES;

import dev.cosmoscassandra.benchmarks.lab.Application;
import dev.cosmoscassandra.benchmarks.lab.Run;
import dev.cosmoscassandra.benchmarks.lab.Table;
import dev.cosmoscassandra.benchmarks.lab.Trace;
import dev.cosmoscassandra.benchmarks.lab.Trial;
import dev.cosmoscassandra.benchmarks.report.Figure;
import dev.cosmoscassandra.benchmarks.worker.FeedJob;
import java.util.List;
import java.util.Map;

/** The streaming source. */
final class ChangeFeed {
  private static final int BUDGET = 1_000;

  private ChangeFeed() {}

  static List<Finding> backlog(Trial trial) {
    long rows = backlogRows(trial);
    Table table = trial.seededTable(BUDGET, rows);
    Run run =
        trial.run(trial.open(Map.of()), table, new FeedJob.Backlog(table.name(), rows, Map.of()));
    // Up to the last page with rows: the polls that then confirm the tip have nothing to read.
    double emptyPage = trial.plan().chargeFactor();
    double end =
        run.trace().requests().stream()
            .filter(page -> page.units() > emptyPage)
            .mapToDouble(Trace.Request::reply)
            .max()
            .orElse(0);
    Trace reading = run.trace().between(run.trace().start(), end);
    return Finding.of(
        "Change-feed backlog at 1,000 RU/s",
        run,
        time -> BUDGET,
        new Figure("budget used", reading.used(BUDGET), PERCENT).atLeast(0.90),
        new Figure("requests refused", reading.refusedShare(), PERCENT));
  }

  static List<Finding> latency(Trial trial) {
    Table table = trial.table(BUDGET);
    Run run =
        trial.run(
            trial.open(Map.of()),
            table,
            new FeedJob.Latency(table.name(), Math.max(3, trial.plan().seconds() / 2)));
    return Finding.of(
        "Change feed with a 500 ms trigger",
        run,
        time -> BUDGET,
        new Figure("median time from write to sink", run.outcome().measured(), SECONDS).atMost(2));
  }

  static List<Finding> tenTimes(Trial trial) {
    String work = "Change feed, ten times the rows";
    long rows = backlogRows(trial);
    Table few = trial.seededTable(Table.UNLIMITED, rows / 10);
    Table many = trial.seededTable(Table.UNLIMITED, rows);
    Application application = trial.open(Map.of());
    Map<String, String> batches =
        Map.of("maxRowsPerTrigger", Long.toString(Math.max(1, rows / 30)));
    Run small =
        trial.runSamplingHeap(
            application, few, new FeedJob.Backlog(few.name(), rows / 10, batches));
    Run large =
        trial.runSamplingHeap(application, many, new FeedJob.Backlog(many.name(), rows, batches));
    if (!(small.problem() + large.problem()).isEmpty()) {
      return Finding.spoilt(work, small.problem() + large.problem());
    }
    double growth = (double) (large.outcome().retainedBytes() - small.outcome().retainedBytes());
    List<Figure> figures =
        List.of(
            new Figure("rows in the larger job", (double) rows, COUNT),
            new Figure("growth of the retained heap", growth, MEGABYTES).atMost(10e6),
            new Figure("largest checkpoint", large.outcome().measured(), MEGABYTES),
            new Figure(
                    "checkpoint against the smaller job's",
                    large.outcome().measured() / small.outcome().measured(),
                    TIMES)
                .atMost(1.5));
    return List.of(new Finding(work, "", figures, List.of()));
  }

  private static long backlogRows(Trial trial) {
    return trial.plan().scannedRows((double) BUDGET * trial.plan().seconds());
  }
}
