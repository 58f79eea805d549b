package dev.cosmoscassandra.benchmarks.scenario;

import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.COUNT;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.PERCENT;
import static dev.cosmoscassandra.benchmarks.report.Figure.Unit.SECONDS;

import dev.cosmoscassandra.benchmarks.lab.Plan;
import dev.cosmoscassandra.benchmarks.lab.Run;
import dev.cosmoscassandra.benchmarks.lab.Table;
import dev.cosmoscassandra.benchmarks.lab.Trace;
import dev.cosmoscassandra.benchmarks.lab.Trial;
import dev.cosmoscassandra.benchmarks.report.Figure;
import dev.cosmoscassandra.benchmarks.worker.Job;
import dev.cosmoscassandra.benchmarks.worker.Job.Layout;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** The table's budget changes halfway through a write. */
final class BudgetStep {
  // A cut shows at once as refusals. A rise is found only by probing, which is rare.
  private static final int SECONDS_TO_FIND_A_CUT = 5;
  private static final int SECONDS_TO_FIND_A_RISE = 10;

  private BudgetStep() {}

  static List<Finding> run(Trial trial, int before, int after) {
    Plan plan = trial.plan();
    int settling = after > before ? SECONDS_TO_FIND_A_RISE : SECONDS_TO_FIND_A_CUT;
    double secondsBefore = plan.seconds() / 2.0;
    double secondsAfter = Math.max(secondsBefore, settling + 3);
    long rows = plan.writes(before * secondsBefore + after * secondsAfter);
    Table table = trial.table(before);
    CompletableFuture<Double> stepped =
        table
            .firstReply()
            .thenApplyAsync(
                first -> table.setBudget(after),
                CompletableFuture.delayedExecutor(
                    Math.round(1000 * secondsBefore), TimeUnit.MILLISECONDS));
    Run run =
        trial.run(trial.open(Map.of()), table, new Job.Write(table.name(), rows, Layout.EVEN));
    double step = stepped.getNow(Double.POSITIVE_INFINITY);
    Trace since = run.trace().from(step);
    // No second's budget is in hand in the middle of a job, so this is the plain rate.
    double settled = since.from(step + settling).rate() / after;
    return Finding.of(
        String.format(Locale.ROOT, "Budget from %,d to %,d RU/s", before, after),
        run,
        time -> time < step ? before : after,
        new Figure("time to 90% of the new budget", since.timeToReach(0.9 * after), SECONDS)
            .atMost(settling),
        new Figure("new budget used from " + settling + " s on", settled, PERCENT).atLeast(0.9),
        // A storm is more refusals in a second than the new budget serves writes.
        new Figure("refusals in the worst second since", since.refusalsInWorstSecond(), COUNT)
            .atMost((double) plan.writes(after)),
        new Figure(
            "refusals in the job's worst second", run.trace().refusalsInWorstSecond(), COUNT),
        new Figure("requests refused", run.trace().refusedShare(), PERCENT).atMost(0.02));
  }
}
