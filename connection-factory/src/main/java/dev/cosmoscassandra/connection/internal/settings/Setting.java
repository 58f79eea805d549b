package dev.cosmoscassandra.connection.internal.settings;

import dev.cosmoscassandra.retry.internal.ConnectionString;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The declaration of one setting. A test holds the settings page to this list. */
public final class Setting<T> {
  public static final String PREFIX = "spark.cosmosCassandra.";
  public static final String CONNECTION_STRING_VARIABLE = "COSMOS_CASSANDRA_CONNECTION_STRING";

  public static final Setting<Optional<ConnectionString>> CONNECTION_STRING =
      new Setting<>(
          "connectionString",
          "",
          (key, text) ->
              text.isEmpty() ? Optional.empty() : Optional.of(ConnectionString.parse(text, key)));

  public static final Setting<String> CREDENTIAL_ALIAS =
      new Setting<>("credentialAlias", "", Setting::alias);

  /** Also {@code throughput.limit.<keyspace>.<table>}. Infinite for none. */
  public static final Setting<Double> THROUGHPUT_LIMIT =
      new Setting<>("throughput.limit", "none", Setting::limit);

  public static final Setting<Duration> RETRY_DEADLINE =
      new Setting<>("retry.deadline", "10min", Setting::duration);
  public static final Setting<List<String>> PREFERRED_REGIONS =
      new Setting<>("preferredRegions", "", Setting::names);
  public static final Setting<Boolean> MULTI_REGION_WRITES =
      new Setting<>("multiRegionWrites", "false", Setting::flag);
  public static final Setting<Boolean> VERIFY_HOST_NAME =
      new Setting<>("tls.verifyHostName", "true", Setting::flag);

  /**
   * Whether a DataFrame's rows may be reordered, so that a write reaches all partitions at once.
   */
  public static final Setting<Boolean> WRITE_SPREAD =
      new Setting<>("write.spread", "auto", Setting::autoOrOff);

  public static final List<Setting<?>> ALL =
      Collections.unmodifiableList(
          Arrays.asList(
              CONNECTION_STRING,
              CREDENTIAL_ALIAS,
              THROUGHPUT_LIMIT,
              RETRY_DEADLINE,
              PREFERRED_REGIONS,
              MULTI_REGION_WRITES,
              VERIFY_HOST_NAME,
              WRITE_SPREAD));

  private static final Pattern DURATION = Pattern.compile("([0-9]{1,9}) ?(ms|s|m|min|h)");

  private final String key;
  private final String defaultText;
  private final BiFunction<String, String, T> parser;

  private Setting(String name, String defaultText, BiFunction<String, String, T> parser) {
    this.key = PREFIX + name;
    this.defaultText = defaultText;
    this.parser = parser;
  }

  public String key() {
    return key;
  }

  public String defaultText() {
    return defaultText;
  }

  /** Reads a value that was given under {@code givenKey}, or throws with the remedy. */
  T parse(String givenKey, String text) {
    return parser.apply(givenKey, text.trim());
  }

  private static Double limit(String key, String text) {
    if (text.equalsIgnoreCase("none")) {
      return Double.POSITIVE_INFINITY;
    }
    // Two decimals at most, since 4.000 is four thousand in much of the world.
    double limit = text.matches("[0-9]{1,9}(\\.[0-9]{1,2})?") ? Double.parseDouble(text) : 0;
    if (limit < 1) {
      throw invalid(key, text, "give RU/s as a plain number of at least 1, such as 4000, or none");
    }
    return limit;
  }

  private static Duration duration(String key, String text) {
    Matcher matcher = DURATION.matcher(text.toLowerCase(Locale.ROOT));
    long amount = matcher.matches() ? Long.parseLong(matcher.group(1)) : 0;
    if (amount == 0) {
      throw invalid(
          key, text, "give a whole number above 0 and a unit (ms, s, min or h), such as 10min");
    }
    switch (matcher.group(2)) {
      case "ms":
        return Duration.ofMillis(amount);
      case "s":
        return Duration.ofSeconds(amount);
      case "h":
        return Duration.ofHours(amount);
      default:
        return Duration.ofMinutes(amount);
    }
  }

  private static List<String> names(String key, String text) {
    if (!text.matches("[\\p{L}\\p{N} ,_-]*")) {
      throw invalid(key, text, "give region names between commas, such as West US, East US");
    }
    return Arrays.stream(text.split(",", -1))
        .map(String::trim)
        .filter(name -> !name.isEmpty())
        .collect(Collectors.toList());
  }

  private static Boolean flag(String key, String text) {
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw invalid(key, text, "give true or false");
    }
    return Boolean.valueOf(text);
  }

  private static Boolean autoOrOff(String key, String text) {
    if (!text.equalsIgnoreCase("auto") && !text.equalsIgnoreCase("off")) {
      throw invalid(key, text, "give auto or off");
    }
    return text.equalsIgnoreCase("auto");
  }

  private static String alias(String key, String text) {
    if (text.contains("=")) {
      throw invalid(
          key, text, "give the name of an entry in a Hadoop credential provider, not its secret");
    }
    return text;
  }

  private static IllegalArgumentException invalid(String key, String text, String remedy) {
    // A key or a connection string in the wrong setting must not be printed either.
    String shown = text.contains("=") || text.length() > 60 ? "(hidden)" : text;
    return new IllegalArgumentException("Cannot use " + key + "=" + shown + ": " + remedy);
  }
}
