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
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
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
    description = "Runs this library and its peers on the emulator, at 8 ms latency.",
    footer = "Exits with 1 if a job of this library failed or lost rows. A missed target does not.")
public final class Benchmarks implements Callable<Integer> {
  @Parameters(
      paramLabel = "SCENARIO",
      completionCandidates = Names.class,
      description = "Any of ${COMPLETION-CANDIDATES}. Default: all.")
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
          "ours, stock (the connector's defaults), documented (Microsoft's settings) or policy (those and CosmosRetryPolicy). Default: all.")
  private Set<Client> clients = EnumSet.allOf(Client.class);

  @Option(
      names = "--hints",
      paramLabel = "exact|none|MS",
      description = "RetryAfterMs in a refusal. Default: exact.")
  private String hints = "exact";

  @Option(names = "--no-charges", description = "Replies carry no RequestCharge.")
  private boolean noCharges;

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
    System.exit(
        new CommandLine(new Benchmarks())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(arguments));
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
    Plan plan = new Plan(seconds, EnumSet.copyOf(clients), retryHints(), !noCharges, chargeFactor);
    List<Scenario> scenarios = scenarios();
    Path logs = out.resolve("logs");
    check(Files.isDirectory(logs) || logs.toFile().mkdirs(), "--out", out, "a writable folder");

    PrintStream console = new PrintStream(System.out, true, UTF_8);
    Results results = new Results(out, conditions());
    console.println("Starting Cassandra. Each worker JVM warms up before its first job.");
    try (Lab lab = new Lab(plan, logs)) {
      Runner runner = new Runner(lab, plan, List.copyOf(EnumSet.copyOf(meters)), results, console);
      for (int round = 1; round <= repeat; round++) {
        for (Scenario scenario : scenarios) {
          runner.run(scenario, round);
          results.write();
        }
      }
    }
    console.println("\n" + results.table() + "\nWritten to " + out);
    return results.oursWentWrong() ? 1 : 0;
  }

  private List<Scenario> scenarios() {
    List<String> known = Names.all();
    for (String name : names) {
      check(known.contains(name), "SCENARIO", name, "one of " + String.join(", ", known));
    }
    List<Scenario> chosen =
        Scenario.all().stream()
            .filter(each -> names.isEmpty() || names.contains(each.name()))
            .filter(
                each ->
                    clients.contains(Client.OURS) || each.traits().contains(Scenario.Trait.PEERS))
            .toList();
    check(!chosen.isEmpty(), "--client", clients, "ours too: no peer runs " + names + " alone");
    return chosen;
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
            noCharges ? " --no-charges" : "");
  }

  private void check(boolean valid, String option, Object value, String remedy) {
    if (!valid) {
      throw new ParameterException(
          new CommandLine(this), "Cannot use " + option + " " + value + ": give " + remedy);
    }
  }

  /** The scenarios' names, for the help. */
  static final class Names implements Iterable<String> {
    static List<String> all() {
      return Scenario.all().stream().map(Scenario::name).toList();
    }

    @Override
    public Iterator<String> iterator() {
      return all().iterator();
    }
  }
}
