package dev.cosmoscassandra.benchmarks;

import dev.cosmoscassandra.benchmarks.lab.Client;
import dev.cosmoscassandra.benchmarks.report.Chart;
import dev.cosmoscassandra.benchmarks.report.MarkdownTable;
import dev.cosmoscassandra.benchmarks.report.Result;
import dev.cosmoscassandra.benchmarks.report.SeriesCsv;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The results so far, and their files. Not thread-safe. */
final class Results {
  private final List<Result> all = new ArrayList<>();
  private final Path folder;
  private final String conditions;

  Results(Path folder, String conditions) {
    this.folder = folder;
    this.conditions = conditions;
  }

  void add(Result result) {
    all.add(result);
  }

  boolean oursWentWrong() {
    return all.stream()
        .anyMatch(each -> each.client().equals(Client.OURS.label()) && !each.problem().isEmpty());
  }

  String table() {
    return conditions + "\n\n" + MarkdownTable.of(all);
  }

  /** Writes the table, the CSV, and a chart of each scenario's first repeat. */
  void write() throws IOException {
    Files.writeString(folder.resolve("results.md"), table());
    Files.writeString(folder.resolve("series.csv"), SeriesCsv.of(all));
    Map<String, List<Result>> charts =
        all.stream()
            .filter(each -> each.repeat() == 1 && !each.series().isEmpty())
            .collect(Collectors.groupingBy(Result::scenario));
    for (Map.Entry<String, List<Result>> chart : charts.entrySet()) {
      Files.writeString(folder.resolve(chart.getKey() + ".svg"), Chart.of(chart.getValue()));
    }
  }
}
