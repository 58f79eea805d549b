package dev.cosmoscassandra.benchmarks.report;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Results as text: a row for each figure and a column for each meter. */
public final class MarkdownTable {
  private MarkdownTable() {}

  /** One result on one line, for the progress output. */
  public static String line(Result result) {
    Stream<String> figures =
        result.figures().stream().map(figure -> figure.name() + " " + measured(List.of(figure)));
    return String.join(", ", result.work(), result.client(), result.meter())
        + ": "
        + Stream.concat(Stream.of(result.problem()), figures)
            .filter(text -> !text.isEmpty())
            .collect(joining("; "));
  }

  /** Repeats show as their median and range, and meet a target only if all of them do. */
  public static String of(List<Result> results) {
    List<String> meters = results.stream().map(Result::meter).distinct().sorted().toList();
    StringBuilder table = new StringBuilder();
    row(table, List.of("Work", "Client", "Figure", "Target"), meters.stream());
    table.append("|---".repeat(4 + meters.size())).append("|\n");
    for (String work : results.stream().map(Result::work).distinct().toList()) {
      List<Result> ofWork = results.stream().filter(each -> each.work().equals(work)).toList();
      for (String client : ofWork.stream().map(Result::client).distinct().toList()) {
        rows(table, ofWork.stream().filter(each -> each.client().equals(client)).toList(), meters);
      }
    }
    return table.toString();
  }

  private static void rows(StringBuilder table, List<Result> results, List<String> meters) {
    String work = results.get(0).work();
    String client = results.get(0).client();
    Set<String> done = new LinkedHashSet<>();
    for (Figure figure : results.stream().flatMap(each -> each.figures().stream()).toList()) {
      if (done.add(figure.name())) {
        row(
            table,
            List.of(work, client, figure.name(), figure.targetText()),
            meters.stream().map(meter -> measured(figures(results, meter, figure.name()))));
      }
    }
    if (results.stream().anyMatch(each -> !each.problem().isEmpty())) {
      row(
          table,
          List.of(work, client, "outcome", ""),
          meters.stream().map(meter -> outcomes(results, meter)));
    }
  }

  private static List<Figure> figures(List<Result> results, String meter, String name) {
    return results.stream()
        .filter(result -> result.meter().equals(meter))
        .flatMap(result -> result.figures().stream())
        .filter(figure -> figure.name().equals(name))
        .toList();
  }

  private static String outcomes(List<Result> results, String meter) {
    return results.stream()
        .filter(result -> result.meter().equals(meter))
        .map(result -> result.problem().isEmpty() ? "finished" : result.problem())
        .distinct()
        .collect(joining("; "));
  }

  private static String measured(List<Figure> repeats) {
    if (repeats.isEmpty()) {
      return "";
    }
    Figure.Unit unit = repeats.get(0).unit();
    double[] values = repeats.stream().mapToDouble(Figure::value).toArray();
    Arrays.sort(values);
    List<String> words = new ArrayList<>(List.of(unit.format(Figure.median(values))));
    if (values.length > 1) {
      words.add(
          "(" + unit.format(values[0]) + " to " + unit.format(values[values.length - 1]) + ")");
    }
    long misses = repeats.stream().filter(Figure::missed).count();
    if (misses > 0) {
      words.add(values.length > 1 ? "MISSED in " + misses + " of " + values.length : "MISSED");
    } else if (repeats.get(0).target() != null) {
      words.add("met");
    }
    return String.join(" ", words);
  }

  private static void row(StringBuilder table, List<String> head, Stream<String> cells) {
    table.append(
        Stream.concat(head.stream(), cells)
            .map(cell -> cell.replace("|", "\\|"))
            .collect(joining(" | ", "| ", " |\n")));
  }
}
