package dev.cosmoscassandra.benchmarks.scenario;

import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.COUNT;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.MEGABYTES;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.SECONDS;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.TIMES;

import dev.cosmoscassandra.benchmarks.lab.Application;
import dev.cosmoscassandra.benchmarks.lab.Run;
import dev.cosmoscassandra.benchmarks.lab.Table;
import dev.cosmoscassandra.benchmarks.lab.Trial;
import dev.cosmoscassandra.benchmarks.report.Figure;
import dev.cosmoscassandra.benchmarks.worker.Job;
import dev.cosmoscassandra.benchmarks.worker.Job.Layout;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** An unthrottled write, and then one of ten times the rows. */
final class TenTimes {
  private static final String WORK = "Ten times the rows";

  private TenTimes() {}

  static List<Finding> run(Trial trial) {
    Table table = trial.table(Table.UNLIMITED);
    Application application = trial.open(Map.of());
    // Enough for the smaller job to be well under way when its heap is sampled.
    long rows = Math.max(10_000, 600L * trial.plan().seconds());
    List<Run> runs = new ArrayList<>();
    for (long size : List.of(rows, 10 * rows)) {

      Run run =
          trial.runSamplingHeap(
              application, table, new Job.Write(table.name(), size, Layout.PER_CORE));
      if (!run.problem().isEmpty()) {
        return Finding.spoilt(WORK, run.problem());
      }
      trial.empty(table);
      runs.add(run);
    }
    Run small = runs.get(0);
    Run large = runs.get(1);
    double ratio = large.trace().span() / small.trace().span();
    List<Figure> figures =
        List.of(
            new Figure("rows in the larger job", 10.0 * rows, COUNT),
            new Figure("retained heap", heap(large), MEGABYTES),
            new Figure("growth of the retained heap", heap(large) - heap(small), MEGABYTES)
                .atMost(10e6),
            new Figure("time", large.trace().span(), SECONDS),
            new Figure("time against the smaller job's", ratio, TIMES).atMost(11));
    return List.of(new Finding(WORK, "", figures, List.of()));
  }

  /** NaN if the job ended before the first sample. */
  private static double heap(Run run) {
    long bytes = run.outcome().retainedBytes();
    return bytes == 0 ? Double.NaN : (double) bytes;
  }
}
