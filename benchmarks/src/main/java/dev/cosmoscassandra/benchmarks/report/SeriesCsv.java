package dev.cosmoscassandra.benchmarks.report;

import java.util.List;
import java.util.Locale;

/**
 * A line for each second of each job. The last two columns run from the job's start, so its last
 * line has the whole job's: RU served over {@code budget × (span + 1 s)}, and over the plain {@code
 * budget × span}.
 */
public final class SeriesCsv {
  private SeriesCsv() {}

  public static String of(List<Result> results) {
    StringBuilder csv =
        new StringBuilder(
            "scenario,work,meter,client,repeat,until_second,budget,ru_served,requests,refused,"
                + "budget_used,budget_used_plain\n");
    for (Result result : results) {
      double time = 0;
      double served = 0;
      double offered = 0;
      for (Second second : result.series()) {
        time += second.length();
        served += second.served();
        offered += second.budget() * second.length();
        csv.append(
            String.format(
                Locale.ROOT,
                "%s,%s,%s,%s,%d,%.3f,%.0f,%.1f,%d,%d,%.4f,%.4f\n",
                result.scenario(),
                quoted(result.work()),
                result.meter(),
                quoted(result.client()),
                result.repeat(),
                time,
                second.budget(),
                second.served(),
                second.requests(),
                second.refusals(),
                served / (offered + result.series().get(0).budget()),
                served / offered));
      }
    }
    return csv.toString();
  }

  private static String quoted(String text) {
    return '"' + text.replace("\"", "\"\"") + '"';
  }
}
