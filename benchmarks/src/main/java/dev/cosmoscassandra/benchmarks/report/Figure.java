package dev.cosmoscassandra.benchmarks.report;

import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A measured value, with its target if it has one. A value of NaN misses any target. */
public record Figure(String name, double value, Unit unit, @Nullable Target target) {
  /** How a value is printed. */
  public enum Unit {
    PERCENT("%.2f%%", 100),
    RATIO("%.3f", 1),
    TIMES("%.2f×", 1),
    SECONDS("%.1f s", 1),
    MEGABYTES("%.1f MB", 1e-6),
    COUNT("%,.0f", 1);

    private final String pattern;
    private final double scale;

    Unit(String pattern, double scale) {
      this.pattern = pattern;
      this.scale = scale;
    }

    String format(double value) {
      return Double.isFinite(value) ? String.format(Locale.ROOT, pattern, value * scale) : "none";
    }
  }

  /** The values that meet a target, both ends included. */
  public record Target(double least, double most) {}

  public Figure(String name, double value, Unit unit) {
    this(name, value, unit, null);
  }

  public Figure atLeast(double least) {
    return between(least, Double.POSITIVE_INFINITY);
  }

  public Figure atMost(double most) {
    return between(Double.NEGATIVE_INFINITY, most);
  }

  public Figure between(double least, double most) {
    return new Figure(name, value, unit, new Target(least, most));
  }

  public Figure withoutTarget() {
    return new Figure(name, value, unit);
  }

  boolean missed() {
    return target != null && !(value >= target.least() && value <= target.most());
  }

  String targetText() {
    if (target == null) {
      return "";
    } else if (Double.isInfinite(target.most())) {
      return "≥ " + bound(target.least());
    } else if (Double.isInfinite(target.least())) {
      return "≤ " + bound(target.most());
    }
    return bound(target.least()) + " to " + bound(target.most());
  }

  private String bound(double bound) {
    return unit.format(bound).replaceFirst("\\.0+(?!\\d)|(\\.\\d*[1-9])0+(?!\\d)", "$1");
  }

  /** The middle value, or the mean of the middle two. */
  public static double median(double... values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
