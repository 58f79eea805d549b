package dev.cosmoscassandra.spark.internal.changefeed;

import dev.cosmoscassandra.retry.internal.TableName;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** The source's options, checked. */
final class FeedOptions {
  /** The start time that stands for the whole feed. */
  static final String BEGINNING = "1900-01-01 00:00:00";

  /** Bounds what is staged under the checkpoint at one time. */
  private static final long DEFAULT_MAX_ROWS = 100_000;

  private static final List<String> NAMES =
      Arrays.asList("keyspace", "table", "startFrom", "maxRowsPerTrigger", "cluster");
  private static final DateTimeFormatter SERVICE_TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private final TableName table;
  private final String startFrom;
  private final long maxRows;

  FeedOptions(CaseInsensitiveStringMap options) {
    for (String key : options.asCaseSensitiveMap().keySet()) {
      boolean setting =
          key.toLowerCase(Locale.ROOT).matches("spark\\.(cassandra|cosmoscassandra)\\..+");
      if (!setting && NAMES.stream().noneMatch(key::equalsIgnoreCase)) {
        throw new IllegalArgumentException(
            "Cannot use the option "
                + key
                + ": the change feed's options are "
                + String.join(", ", NAMES)
                + " and the connector's settings");
      }
    }
    table = new TableName(required(options, "keyspace"), required(options, "table"));
    startFrom = options.getOrDefault("startFrom", "beginning").trim();
    String rows =
        options.getOrDefault("maxRowsPerTrigger", String.valueOf(DEFAULT_MAX_ROWS)).trim();
    maxRows = rows.matches("[0-9]{1,18}") ? Long.parseLong(rows) : 0;
    if (maxRows == 0) {
      throw new IllegalArgumentException(
          "Cannot use maxRowsPerTrigger=" + rows + ": give a whole number of at least 1");
    }
    startTime(Instant.now());
  }

  /** Refuses bad options, for a caller that wants that done before it connects. */
  static void check(CaseInsensitiveStringMap options) {
    FeedOptions unused = new FeedOptions(options);
  }

  TableName table() {
    return table;
  }

  long maxRows() {
    return maxRows;
  }

  /** Where a new stream starts, in the service's words. */
  String startTime(Instant now) {
    if (startFrom.equalsIgnoreCase("beginning")) {
      return BEGINNING;
    }
    Instant time;
    try {
      time =
          startFrom.equalsIgnoreCase("now")
              ? now
              : OffsetDateTime.parse(startFrom.replaceFirst(" ", "T")).toInstant();
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException(
          "Cannot use startFrom="
              + startFrom
              + ": give beginning, now, or a time with its zone, such as 2026-01-31T12:00:00Z",
          e);
    }
    if (time.isAfter(now.plus(Duration.ofMinutes(5)))) {
      throw new IllegalArgumentException(
          "Cannot use startFrom="
              + startFrom
              + ": it is in the future. Check the date and the zone");
    }
    return serviceTime(time);
  }

  static String serviceTime(Instant time) {
    return SERVICE_TIME.format(time);
  }

  private static String required(CaseInsensitiveStringMap options, String name) {
    String value = options.getOrDefault(name, "");
    if (value.isEmpty()) {
      throw new IllegalArgumentException("Cannot read a change feed without the option " + name);
    }
    return value;
  }
}
