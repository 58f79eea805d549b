package dev.cosmoscassandra.benchmarks.scenario;

import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.COUNT;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.SECONDS;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.TIMES;

import dev.cosmoscassandra.benchmarks.lab.Application;
import dev.cosmoscassandra.benchmarks.lab.Run;
import dev.cosmoscassandra.benchmarks.lab.Table;
import dev.cosmoscassandra.benchmarks.lab.Trial;
import dev.cosmoscassandra.benchmarks.report.Figure;
import dev.cosmoscassandra.benchmarks.worker.MirrorJob;
import dev.cosmoscassandra.benchmarks.worker.MirrorJob.Step;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;

/** One aggregate on a table and on its mirror, in turns; the medians of three. */
final class Mirroring {
  private static final String WORK = "Aggregate on 100,000 rows of 1 KB at 4,000 RU/s";
  private static final int ROWS = 100_000;
  private static final int PAYLOAD_BYTES = 1000;
  private static final int TURNS = 3;

  private Mirroring() {}

  static List<Finding> run(Trial trial) {
    Table table = trial.seededTable(4_000, ROWS, PAYLOAD_BYTES);
    Application application = trial.open(MirrorJob.SETTINGS);
    String folder = "mirror-" + UUID.randomUUID();
    Function<Step, Double> seconds =
        step -> {
          Run run =
              trial.run(
                  application,
                  table,
                  new MirrorJob(table.name(), ROWS, PAYLOAD_BYTES, folder, step));
          if (!run.problem().isEmpty()) {
            throw new IllegalStateException(run.problem());
          }
          return run.outcome().measured();
        };
    double filling = seconds.apply(Step.CATCH_UP);
    double[] onTable = new double[TURNS];
    double[] onMirror = new double[TURNS];
    int requests = 0;
    for (int turn = 0; turn < TURNS; turn++) {
      onTable[turn] = seconds.apply(Step.AGGREGATE_TABLE);
      int before = table.trace().requests().size();
      onMirror[turn] = seconds.apply(Step.AGGREGATE_MIRROR);
      requests += table.trace().requests().size() - before;
    }
    List<Figure> figures =
        List.of(
            new Figure("time to fill the mirror", filling, SECONDS),
            new Figure("time on the table", Figure.median(onTable), SECONDS),
            new Figure("time on the mirror", Figure.median(onMirror), SECONDS),
            new Figure(
                    "speed on the mirror", Figure.median(onTable) / Figure.median(onMirror), TIMES)
                .atLeast(5),
            new Figure("requests from the mirror's", requests, COUNT).atMost(0));
    return List.of(new Finding(WORK, "", figures, List.of()));
  }
}
