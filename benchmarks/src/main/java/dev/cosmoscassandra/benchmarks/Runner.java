package dev.cosmoscassandra.benchmarks;

import dev.cosmoscassandra.benchmarks.lab.Client;
import dev.cosmoscassandra.benchmarks.lab.Lab;
import dev.cosmoscassandra.benchmarks.lab.Plan;
import dev.cosmoscassandra.benchmarks.lab.Trial;
import dev.cosmoscassandra.benchmarks.report.Figure;
import dev.cosmoscassandra.benchmarks.report.MarkdownTable;
import dev.cosmoscassandra.benchmarks.report.Result;
import dev.cosmoscassandra.benchmarks.scenario.Finding;
import dev.cosmoscassandra.benchmarks.scenario.Scenario;
import dev.cosmoscassandra.benchmarks.scenario.Scenario.Trait;
import dev.cosmoscassandra.benchmarks.worker.Outcome;
import dev.cosmoscassandra.emulator.Meter;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import org.slf4j.LoggerFactory;

/** Runs a scenario's trials, for each client and meter, and tells of each as it ends. */
final class Runner {
  private final long started = System.nanoTime();
  private final Lab lab;
  private final Plan plan;
  private final List<Meter> meters;
  private final Results results;
  private final PrintStream console;

  Runner(Lab lab, Plan plan, List<Meter> meters, Results results, PrintStream console) {
    this.lab = lab;
    this.plan = plan;
    this.meters = meters;
    this.results = results;
    this.console = console;
  }

  void run(Scenario scenario, int repeat) {
    for (Client client : plan.clients()) {
      if (client == Client.OURS && scenario.traits().contains(Trait.LIGHT)) {
        sideBySide(scenario, client, meters, repeat);
      } else if (client == Client.OURS || scenario.traits().contains(Trait.PEERS)) {
        meters.forEach(meter -> sideBySide(scenario, client, List.of(meter), repeat));
      }
    }
  }

  private void sideBySide(Scenario scenario, Client client, List<Meter> together, int repeat) {
    List<String> names =
        together.stream().map(meter -> meter.name().toLowerCase(Locale.ROOT)).toList();
    tell(scenario.name() + ", " + client.label() + ", " + String.join(" and ", names) + "...");
    Phaser abreast = new Phaser(together.size());
    List<CompletableFuture<List<Finding>>> running = new ArrayList<>();
    for (Meter meter : together) {
      Trial trial = new Trial(lab, meter, client, running.size(), abreast);
      running.add(
          CompletableFuture.supplyAsync(
              () -> findings(scenario, trial), task -> new Thread(task).start()));
    }
    for (int i = 0; i < running.size(); i++) {
      for (Finding finding : running.get(i).join()) {
        // The targets are ours; a peer's figures are there to compare.
        List<Figure> figures =
            finding.figures().stream()
                .map(each -> client == Client.OURS ? each : each.withoutTarget())
                .toList();
        Result result =
            new Result(
                scenario.name(),
                finding.work(),
                names.get(i),
                client.label(),
                repeat,
                finding.problem(),
                figures,
                finding.series());
        results.add(result);
        tell("  " + MarkdownTable.line(result));
      }
    }
  }

  /** A trial that breaks down costs only its own figures. */
  private static List<Finding> findings(Scenario scenario, Trial trial) {
    List<Finding> findings = new ArrayList<>();
    try (trial) {
      findings.addAll(scenario.body().apply(trial));
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(Runner.class).error("A trial of {} broke down", scenario.name(), e);
      findings.addAll(Finding.spoilt(scenario.name(), "the trial " + Outcome.failed(e).detail()));
    }
    return findings;
  }

  private void tell(String news) {
    Duration elapsed = Duration.ofNanos(System.nanoTime() - started);
    console.printf("%2d:%02d  %s%n", elapsed.toMinutes(), elapsed.toSecondsPart(), news);
  }
}
