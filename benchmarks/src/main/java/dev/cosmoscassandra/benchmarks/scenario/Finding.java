package dev.cosmoscassandra.benchmarks.scenario;

import dev.cosmoscassandra.benchmarks.lab.Run;
import dev.cosmoscassandra.benchmarks.report.Figure;
import dev.cosmoscassandra.benchmarks.report.Second;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * What a trial found about one piece of work.
 *
 * @param problem empty if the trial's client did all the work and its rows were right
 * @param series empty if the work has no budget to chart
 */
public record Finding(String work, String problem, List<Figure> figures, List<Second> series) {
  /** A job that failed gets no figures: they would describe only the part before it did. */
  static List<Finding> of(String work, Run run, DoubleUnaryOperator budgetAt, Figure... figures) {
    List<Figure> kept = run.failed() ? List.of() : List.of(figures);
    return List.of(new Finding(work, run.problem(), kept, run.trace().series(budgetAt)));
  }

  /** Work of several jobs that could not be compared, because one went wrong. */
  public static List<Finding> spoilt(String work, String problem) {
    return List.of(new Finding(work, problem, List.of(), List.of()));
  }
}
