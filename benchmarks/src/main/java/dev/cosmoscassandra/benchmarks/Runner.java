package dev.cosmoscassandra.benchmarks;

import dev.cosmoscassandra.benchmarks.lab.Client;
import dev.cosmoscassandra.benchmarks.lab.Lab;
import dev.cosmoscassandra.benchmarks.lab.Plan;
import dev.cosmoscassandra.benchmarks.lab.Trial;
import dev.cosmoscassandra.benchmarks.report.Figure;
import dev.cosmoscassandra.benchmarks.report.MarkdownTable;
import dev.cosmoscassandra.benchmarks.report.PeerComparison;
import dev.cosmoscassandra.benchmarks.report.Result;
import dev.cosmoscassandra.benchmarks.scenario.Finding;
import dev.cosmoscassandra.benchmarks.scenario.Scenario;
import dev.cosmoscassandra.benchmarks.scenario.Scenario.Load;
import dev.cosmoscassandra.benchmarks.worker.Outcome;
import dev.cosmoscassandra.emulator.Meter;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import java.util.function.Predicate;
import org.slf4j.LoggerFactory;

/** Runs scenarios' trials, for each client and meter, and tells of each as it ends. */
final class Runner {
  /** One scenario under one meter. */
  private record Entry(Scenario scenario, Meter meter) {
    String meterName() {
      return meter.name().toLowerCase(Locale.ROOT);
    }
  }

  private final long started = System.nanoTime();
  private final Lab lab;
  private final Plan plan;
  private final List<Meter> meters;
  private final Predicate<Scenario> withPeers;
  private final Results results;
  private final PrintStream console;

  Runner(
      Lab lab,
      Plan plan,
      List<Meter> meters,
      Predicate<Scenario> withPeers,
      Results results,
      PrintStream console) {
    this.lab = lab;
    this.plan = plan;
    this.meters = meters;
    this.withPeers = withPeers;
    this.results = results;
    this.console = console;
  }

  /** Runs one scenario, or several idle ones side by side, and then each one's peers. */
  void run(List<Scenario> group, int repeat) {
    List<Result> ours = new ArrayList<>();
    if (plan.clients().contains(Client.OURS)) {
      Load load = group.get(0).load();
      List<Entry> entries = group.stream().flatMap(each -> entries(each).stream()).toList();
      ours.addAll(run(entries, load == Load.IDLE || load == Load.LIGHT, Client.OURS, repeat));
    }
    List<Result> peers = new ArrayList<>();
    for (Scenario scenario : group) {
      for (Client client : plan.clients()) {
        if (client != Client.OURS && withPeers.test(scenario)) {
          // The defaults keep ten requests in flight. The other peers' retries need the whole CPU.
          peers.addAll(run(entries(scenario), client == Client.STOCK, client, repeat));
        }
      }
    }
    ours.forEach(result -> PeerComparison.of(result, peers).ifPresent(this::report));
  }

  private List<Result> run(List<Entry> entries, boolean atOnce, Client client, int repeat) {
    if (atOnce) {
      return sideBySide(entries, client, repeat);
    }
    List<Result> found = new ArrayList<>();
    entries.forEach(entry -> found.addAll(sideBySide(List.of(entry), client, repeat)));
    return found;
  }

  private List<Entry> entries(Scenario scenario) {
    return meters.stream()
        .limit(scenario.load() == Load.UNMETERED ? 1 : meters.size())
        .map(meter -> new Entry(scenario, meter))
        .toList();
  }

  private List<Result> sideBySide(List<Entry> together, Client client, int repeat) {
    List<String> names =
        together.stream()
            .map(each -> each.scenario().name() + " (" + each.meterName() + ")")
            .toList();
    tell(client.label() + ": " + String.join(", ", names) + "...");
    Phaser abreast = new Phaser(together.size());
    List<CompletableFuture<List<Finding>>> running = new ArrayList<>();
    for (Entry entry : together) {
      Plan conditions = entry.scenario().conditions().apply(plan);
      Trial trial = new Trial(lab, conditions, entry.meter(), client, running.size(), abreast);
      running.add(
          CompletableFuture.supplyAsync(
              () -> findings(entry.scenario(), trial), task -> new Thread(task).start()));
    }
    List<Result> found = new ArrayList<>();
    for (int i = 0; i < running.size(); i++) {
      for (Finding finding : running.get(i).join()) {
        // The targets are ours; a peer's figures are there to compare.
        List<Figure> figures =
            finding.figures().stream()
                .map(each -> client == Client.OURS ? each : each.withoutTarget())
                .toList();
        found.add(
            new Result(
                together.get(i).scenario().name(),
                finding.work(),
                together.get(i).meterName(),
                client.label(),
                repeat,
                finding.problem(),
                figures,
                finding.series()));
      }
    }
    found.forEach(this::report);
    return found;
  }

  private void report(Result result) {
    results.add(result);
    tell("  " + MarkdownTable.line(result));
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
