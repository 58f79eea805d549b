package dev.cosmoscassandra.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cosmoscassandra.benchmarks.lab.Client;
import dev.cosmoscassandra.benchmarks.lab.Lab;
import dev.cosmoscassandra.benchmarks.lab.Plan;
import dev.cosmoscassandra.benchmarks.scenario.Scenario;
import dev.cosmoscassandra.emulator.Meter;
import dev.cosmoscassandra.emulator.RetryHints;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** The command line. */
@Command(
    name = "benchmarks/run",
    sortOptions = false,
    usageHelpAutoWidth = true,
    description = {
      "Runs this library and its peers on the emulator, at 8 ms latency.",
      "Exits with 1 if a job of this library failed or lost rows. A missed target does not."
    })
public final class Benchmarks implements Callable<Integer> {
  /** Former names, and the scenarios that took their place. */
  private static final Map<String, String> RENAMED =
      Map.of("writes-4000", "one-partition", "writes-24000", "distinct-keys");

  @Parameters(paramLabel = "SCENARIO", description = "Any of those listed below. Default: all.")
  private List<String> names = List.of();

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description = "About how long a job lasts. Default: 30.")
  private int seconds = 30;

  @Option(
      names = "--meter",
      split = ",",
      paramLabel = "METER",
      description = "bucket or window. Default: both.")
  private Set<Meter> meters = EnumSet.allOf(Meter.class);

  @Option(
      names = "--client",
      split = ",",
      paramLabel = "CLIENT",
      description =
          "ours, stock (the connector's defaults), documented (Microsoft's settings) or policy (those and CosmosRetryPolicy). Default: all but policy.")
  private @Nullable Set<Client> namedClients;

  @Option(
      names = "--no-peers",
      description =
          "Runs only this library. No-throttling still runs the connector that it is judged against.")
  private boolean noPeers;

  @Option(
      names = "--all-peers",
      description =
          "Runs peers on every scenario that has them, as --client does, and adds policy to the default.")
  private boolean allPeers;

  @Option(names = "--no-pairs", description = "Runs idle scenarios one after the other.")
  private boolean noPairs;

  @Option(
      names = "--hints",
      paramLabel = "exact|none|MS",
      description = "RetryAfterMs in a refusal. Default: exact.")
  private String hints = "exact";

  @Option(names = "--no-charges", description = "Replies carry no RequestCharge.")
  private boolean noCharges;

  @Option(names = "--no-feed-ranges", description = "The account does not list its feed ranges.")
  private boolean noFeedRanges;

  @Option(
      names = "--charge-factor",
      paramLabel = "X",
      description = "Multiplies every charge. Default: 1.")
  private double chargeFactor = 1;

  @Option(
      names = "--repeat",
      paramLabel = "N",
      description = "Runs everything N times, and reports medians and ranges.")
  private int repeat = 1;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description =
          "For results.md, series.csv, the charts and logs. Default: benchmarks/target/results.")
  private Path out = Path.of(System.getProperty("benchmarks.target", "."), "results");

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  @SuppressWarnings("UnusedVariable") // Picocli acts on it.
  private boolean help;

  private Benchmarks() {}

  public static void main(String[] arguments) {
    CommandLine command =
        new CommandLine(new Benchmarks()).setCaseInsensitiveEnumValuesAllowed(true);
    command.getCommandSpec().usageMessage().footer(scenarioList());
    System.exit(command.execute(arguments));
  }

  private static String[] scenarioList() {
    List<String> lines = new ArrayList<>();
    lines.add("%nScenarios, with rough seconds for this library under both meters. Idle ones run");
    lines.add("in pairs. Add 90 s to start, and up to 50 s for each job of a peer.");
    for (Scenario each : Scenario.all()) {
      String peers =
          switch (each.peers()) {
            case ALWAYS -> "peers";
            case ON_REQUEST -> "peers with --all-peers";
            case NEVER -> "";
          };
      String idle = each.load() == Scenario.Load.IDLE ? "idle" : "";
      lines.add(
          "  %-18s %4d s  %-4s  %s"
              .formatted(each.name(), each.roughSeconds(), idle, peers)
              .stripTrailing());
    }
    return lines.toArray(String[]::new);
  }

  @Override
  public Integer call() throws IOException {
    check(seconds >= 1 && seconds <= 600, "--seconds", seconds, "from 1 to 600");
    check(repeat >= 1, "--repeat", repeat, "1 or more");
    check(
        chargeFactor >= 0.1 && chargeFactor <= 100,
        "--charge-factor",
        chargeFactor,
        "from 0.1 to 100");
    check(
        !noPeers || !(allPeers || namedClients != null),
        "--no-peers",
        "with --client or --all-peers",
        "only one");
    Plan plan =
        new Plan(seconds, clients(), retryHints(), !noCharges, chargeFactor, !noFeedRanges, false);
    List<Scenario> scenarios = scenarios();
    Path logs = out.resolve("logs");
    check(Files.isDirectory(logs) || logs.toFile().mkdirs(), "--out", out, "a writable folder");

    PrintStream console = new PrintStream(System.out, true, UTF_8);
    Results results = new Results(out, conditions());
    console.println("Starting Cassandra. Each worker JVM warms up before its first job.");
    try (Lab lab = new Lab(plan, logs)) {
      Runner runner =
          new Runner(
              lab, plan, List.copyOf(EnumSet.copyOf(meters)), this::hasPeers, results, console);
      for (int round = 1; round <= repeat; round++) {
        for (List<Scenario> group : groups(scenarios)) {
          runner.run(group, round);
          results.write();
        }
      }
    }
    console.println("\n" + results.table() + "\nWritten to " + out);
    return results.oursWentWrong() ? 1 : 0;
  }

  private Set<Client> clients() {
    if (noPeers) {
      return EnumSet.of(Client.OURS);
    }
    Set<Client> usual =
        allPeers ? EnumSet.allOf(Client.class) : EnumSet.complementOf(EnumSet.of(Client.POLICY));
    return EnumSet.copyOf(Objects.requireNonNullElse(namedClients, usual));
  }

  private boolean hasPeers(Scenario scenario) {
    return switch (scenario.peers()) {
      case ALWAYS -> true;
      case ON_REQUEST -> allPeers || namedClients != null;
      case NEVER -> false;
    };
  }

  private List<Scenario> scenarios() {
    List<String> known = Scenario.all().stream().map(Scenario::name).toList();
    List<String> wanted = names.stream().map(name -> RENAMED.getOrDefault(name, name)).toList();
    for (String name : wanted) {
      check(known.contains(name), "SCENARIO", name, "one of " + String.join(", ", known));
    }
    List<Scenario> chosen =
        Scenario.all().stream()
            .filter(each -> wanted.isEmpty() || wanted.contains(each.name()))
            .filter(each -> clients().contains(Client.OURS) || hasPeers(each))
            .toList();
    check(!chosen.isEmpty(), "--client", clients(), "ours too: no peer runs " + names + " alone");
    return chosen;
  }

  /** Pairs each idle scenario with an idle one that follows it. Every other runs alone. */
  private List<List<Scenario>> groups(List<Scenario> scenarios) {
    List<List<Scenario>> groups = new ArrayList<>();
    int next = 0;
    while (next < scenarios.size()) {
      List<Scenario> pair = scenarios.subList(next, Math.min(next + 2, scenarios.size()));
      boolean idle = !noPairs && pair.stream().allMatch(each -> each.load() == Scenario.Load.IDLE);
      List<Scenario> group = idle ? pair : pair.subList(0, 1);
      groups.add(group);
      next += group.size();
    }
    return groups;
  }

  private RetryHints retryHints() {
    if (hints.matches("[0-9]{1,6}")) {
      return RetryHints.fixed(Duration.ofMillis(Integer.parseInt(hints)));
    }
    check(hints.matches("exact|none"), "--hints", hints, "exact, none or milliseconds");
    return hints.equals("none") ? RetryHints.none() : RetryHints.exact();
  }

  private String conditions() {
    return "On the emulator at 8 ms latency, %d cores, Java %s: `--seconds %d --hints %s --charge-factor %s --repeat %d%s`"
        .formatted(
            Runtime.getRuntime().availableProcessors(),
            Runtime.version().feature(),
            seconds,
            hints,
            chargeFactor,
            repeat,
            (noCharges ? " --no-charges" : "") + (noFeedRanges ? " --no-feed-ranges" : ""));
  }

  private void check(boolean valid, String option, Object value, String remedy) {
    if (!valid) {
      throw new ParameterException(
          new CommandLine(this), "Cannot use " + option + " " + value + ": give " + remedy);
    }
  }
}
