package dev.cosmoscassandra.ambari.internal;

import dev.cosmoscassandra.connection.internal.ConnectorCoordinate;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * As much of a Spark version as decides the connector.
 *
 * @param scala a binary version such as 2.12
 */
public record SparkVersion(int major, int minor, String scala) {
  /** Distributions add their own numbers, as in 3.3.1.5.1.4.0 or 3.2.x. */
  private static final Pattern FORM = Pattern.compile("([0-9])\\.([0-9]{1,2})([.-].*)?");

  /** The version, with the Scala that Apache builds it for. */
  public static Optional<SparkVersion> parse(String text) {
    Matcher matcher = FORM.matcher(text.strip());
    if (!matcher.matches()) {
      return Optional.empty();
    }
    int major = Integer.parseInt(matcher.group(1));
    return Optional.of(
        new SparkVersion(major, Integer.parseInt(matcher.group(2)), major > 3 ? "2.13" : "2.12"));
  }

  public SparkVersion withScala(String binaryVersion) {
    return new SparkVersion(major, minor, binaryVersion);
  }

  public String number() {
    return major + "." + minor;
  }

  public String connector() {
    return ConnectorCoordinate.of(number(), scala);
  }
}
