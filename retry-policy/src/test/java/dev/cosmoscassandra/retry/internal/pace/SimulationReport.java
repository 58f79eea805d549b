package dev.cosmoscassandra.retry.internal.pace;

import dev.cosmoscassandra.retry.internal.pace.SimulatedTable.Meter;
import dev.cosmoscassandra.retry.internal.pace.Simulation.Tally;
import dev.cosmoscassandra.retry.internal.pace.Simulation.Work;
import java.util.Locale;
import java.util.function.BiFunction;

/** Prints the simulated figures of the benchmarks page, for sizes that no test machine can run. */
public final class SimulationReport {
  private static final int SECONDS = 30;

  private SimulationReport() {}

  public static void main(String[] args) {
    System.out.println(
        "| Writes at | Executors | Latency | Bucket: used, throttled | Windows: used, throttled |");
    System.out.println("|---|---|---|---|---|");
    int[][] rows = {
      {1_000_000, 200, 8},
      {1_000_000, 200, 200},
      {100_000, 20, 8},
      {10_000, 200, 8},
      {400, 200, 8},
      {4000, 1, 1},
      {4000, 1, 200}
    };
    for (int[] row : rows) {
      System.out.printf(
          Locale.ROOT,
          "| %,d RU/s | %d | %d ms | %s | %s |%n",
          row[0],
          row[1],
          row[2],
          writes(Meter.BUCKET, row),
          writes(Meter.WINDOW, row));
    }
    System.out.println("\n| Of 100 seeds at 4,000 RU/s | Bucket | Windows |\n|---|---|---|");
    odds("At most 2% of a neighbour's requests are refused", SimulationReport::sparesNeighbour);
    odds(
        "Two applications that start together each get a third",
        (meter, seed) -> isFair(meter, seed, 0));
    odds("Two that start 5 s apart each get a third", (meter, seed) -> isFair(meter, seed, 5));
  }

  private static String writes(Meter meter, int[] row) {
    Simulation simulation = new Simulation(1, meter, row[0], SECONDS).latency(row[2] / 1e3);
    Tally job = simulation.application(0, row[1], Work.WRITES);
    simulation.run();
    return String.format(
        Locale.ROOT, "%.1f%%, %.1f%%", 100 * job.used(row[0]), 100 * job.refused());
  }

  private static void odds(String claim, BiFunction<Meter, Integer, Boolean> holds) {
    StringBuilder line = new StringBuilder("| " + claim + " |");
    for (Meter meter : Meter.values()) {
      int count = 0;
      for (int seed = 0; seed < 100; seed++) {
        count += holds.apply(meter, seed) ? 1 : 0;
      }
      line.append(' ').append(count).append(" |");
    }
    System.out.println(line);
  }

  private static boolean sparesNeighbour(Meter meter, int seed) {
    Simulation simulation = new Simulation(seed, meter, 4000, SECONDS);
    Tally neighbour = simulation.neighbour(600);
    simulation.application(0, 1, Work.WRITES);
    simulation.run();
    return neighbour.refused() <= 0.02;
  }

  private static boolean isFair(Meter meter, int seed, int late) {
    int end = late + 1 + SECONDS;
    Simulation simulation = new Simulation(seed, meter, 4000, end);
    Tally first = simulation.application(0, 1, Work.WRITES);
    Tally second = simulation.application(late + seed / 100.0, 1, Work.WRITES);
    simulation.run();
    return Math.min(first.rate(late + 1, end), second.rate(late + 1, end)) >= 4000 / 3.0;
  }
}
