package dev.cosmoscassandra.benchmarks.report;

import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * An SVG with a row of panels for each client and a column for each meter. A panel has RU served
 * above its axis and requests refused below, on scales that all panels share. There is no
 * background, and the colours are mid-tones that read on white and on black.
 */
public final class Chart {
  private static final String INK = "#7d8590";
  private static final String SERVED = "#2f81f7";
  private static final String REFUSED = "#e5534b";
  private static final int LEFT = 56;
  private static final int TOP = 52;
  private static final int WIDTH = 350;
  private static final int GAP = 26;
  private static final int HEADING = 28;
  private static final int ABOVE = 56;
  private static final int BELOW = 30;
  private static final int ROW = HEADING + ABOVE + BELOW + 8;

  private final StringBuilder svg = new StringBuilder();
  private final List<Result> results;
  private final double seconds;
  private final double mostServed;
  private final double mostRefused;

  private Chart(List<Result> results) {
    this.results = results;
    seconds = Math.max(1, results.stream().mapToInt(each -> each.series().size()).max().orElse(1));
    mostServed = Math.max(most(Second::served), most(Second::budget));
    // A handful of refusals must not fill the strip as a storm would.
    mostRefused = most(Second::requests);
  }

  /** Draws the results of one scenario, at most one for each work, client and meter. */
  public static String of(List<Result> results) {
    return new Chart(results).draw();
  }

  private String draw() {
    boolean oneWork = distinct(Result::work).size() == 1;
    Function<Result, String> label = oneWork ? Result::client : Result::work;
    List<String> rows = distinct(label);
    List<String> meters = distinct(Result::meter).stream().sorted().toList();
    int width = LEFT + meters.size() * (WIDTH + GAP);
    int bottom = TOP + rows.size() * ROW;
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %1$d %2$d'"
            + " font-family='Helvetica, Arial, sans-serif' font-size='11'>",
        width, bottom + 18);
    add("<title>RU served and requests refused each second</title>");
    String title = oneWork ? results.get(0).work() : results.get(0).client();
    text(LEFT, 14, INK, "font-size='13' font-weight='bold'", title);
    text(LEFT, 31, SERVED, "", "RU served / s");
    text(LEFT + 100, 31, REFUSED, "", "Requests refused / s");
    text(LEFT + 240, 31, INK, "", "Dashed: budget");
    for (int column = 0; column < meters.size(); column++) {
      int x = LEFT + column * (WIDTH + GAP);
      String meter = meters.get(column) + " meter";
      text(x + WIDTH / 2.0, TOP + 2, INK, "font-size='12' text-anchor='middle'", meter);
      int step = (int) Math.ceil(seconds / 40) * (seconds > 8 ? 5 : 1);
      for (int second = 0; second <= seconds; second += step) {
        text(x + WIDTH * second / seconds, bottom + 10, INK, "text-anchor='middle'", second + " s");
      }
    }
    for (Result result : results) {
      int x = LEFT + meters.indexOf(result.meter()) * (WIDTH + GAP);
      int axis = TOP + rows.indexOf(label.apply(result)) * ROW + HEADING + ABOVE;
      panel(result, label.apply(result), x, axis);
    }
    return svg.append("</svg>\n").toString();
  }

  private void panel(Result result, String label, int x, int axis) {
    List<Second> series = result.series();
    double refusals = series.stream().mapToDouble(Second::refusals).sum();
    String ending = result.problem().matches("(stopped|failed).*") ? result.problem() : "";
    String note = count(refusals) + " refused" + ending.replaceFirst("^(\\w+).*", ", $1");
    text(x, axis - ABOVE - 8, INK, "font-weight='bold'", label);
    text(x + WIDTH, axis - ABOVE - 8, INK, "text-anchor='end'", note);
    area(x, axis, steps(series, x, axis, Second::served, up()), SERVED);
    area(x, axis, steps(series, x, axis, Second::refusals, BELOW / mostRefused), REFUSED);
    add("<path d='M%d %dh%d' stroke='%s' stroke-width='0.5'/>", x, axis, WIDTH, INK);
    if (series.isEmpty()) {
      return;
    }
    double budget = series.get(0).budget();
    add(
        "<path d='M%d %.1f%s' fill='none' stroke='%s' stroke-dasharray='4 3'/>",
        x, axis + budget * up(), steps(series, x, axis, Second::budget, up()), INK);
    if (x == LEFT) {
      text(x - 6, axis + budget * up() + 4, SERVED, "text-anchor='end'", count(budget));
      text(x - 6, axis + 4, INK, "text-anchor='end'", "0");
      text(x - 6, axis + BELOW + 2, REFUSED, "text-anchor='end'", count(mostRefused));
    }
  }

  private void area(int x, int axis, String steps, String colour) {
    add("<path d='M%d %d%sV%dZ' fill='%s' fill-opacity='0.8'/>", x, axis, steps, axis, colour);
  }

  private double up() {
    return -ABOVE / mostServed;
  }

  private String steps(
      List<Second> series, int x, int axis, ToDoubleFunction<Second> value, double scale) {
    StringBuilder path = new StringBuilder();
    for (int i = 0; i < series.size(); i++) {
      double y = axis + scale * value.applyAsDouble(series.get(i));
      path.append(String.format(Locale.ROOT, "V%.1fH%.1f", y, x + WIDTH * (i + 1) / seconds));
    }
    return path.toString();
  }

  private double most(ToDoubleFunction<Second> value) {
    return results.stream()
        .flatMap(result -> result.series().stream())
        .mapToDouble(value)
        .reduce(1, Math::max);
  }

  private List<String> distinct(Function<Result, String> part) {
    return results.stream().map(part).distinct().toList();
  }

  private static String count(double value) {
    return Figure.Unit.COUNT.format(value);
  }

  private void text(double x, double y, String colour, String style, String text) {
    String escaped = text.replace("&", "&amp;").replace("<", "&lt;");
    add("<text x='%.0f' y='%.0f' fill='%s' %s>%s</text>", x, y, colour, style, escaped);
  }

  @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are not a dependency.
  private void add(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values)).append('\n');
  }
}
