package dev.cosmoscassandra.examples;

import static java.util.Collections.singletonList;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.Row;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A small table at one moment, with the value, write time and TTL of every cell. */
final class TableSnapshot {
  /** A row's cells. Values and write times never change, but TTLs count down. */
  static final class Cells {
    private final String valuesAndWriteTimes;
    private final List<Integer> ttls;

    /** Each TTL is in seconds, and is 0 for a cell that does not expire. */
    Cells(String valuesAndWriteTimes, List<Integer> ttls) {
      this.valuesAndWriteTimes = valuesAndWriteTimes;
      this.ttls = ttls;
    }

    private boolean matches(Cells earlier, long elapsedSeconds) {
      return valuesAndWriteTimes.equals(earlier.valuesAndWriteTimes)
          && ttls.size() == earlier.ttls.size()
          && IntStream.range(0, ttls.size())
              .allMatch(i -> hasCountedDown(earlier.ttls.get(i), ttls.get(i), elapsedSeconds));
    }

    private static boolean hasCountedDown(int before, int now, long elapsedSeconds) {
      return (before == 0) == (now == 0) && now <= before && before - now <= elapsedSeconds;
    }

    @Override
    public String toString() {
      return valuesAndWriteTimes + ", with TTLs " + ttls;
    }
  }

  private final Map<String, Cells> rows;
  private final long startNanos;
  private final long endNanos;

  /** The rows by primary key, and when reading them started and ended. */
  TableSnapshot(Map<String, Cells> rows, long startNanos, long endNanos) {
    this.rows = rows;
    this.startNanos = startNanos;
    this.endNanos = endNanos;
  }

  /** Reads from Cassandra 5, which gives a write time and a TTL for each element of a set. */
  static TableSnapshot read(
      CqlSession session, String table, List<String> primaryKey, List<String> columns) {
    String cells =
        columns.stream()
            .map(column -> String.format("%1$s, writetime(%1$s), ttl(%1$s)", column))
            .collect(joining(", "));
    String query = "SELECT " + String.join(", ", primaryKey) + ", " + cells + " FROM " + table;
    long start = System.nanoTime();
    Map<String, Cells> rows = new LinkedHashMap<>();
    for (Row row : session.execute(query)) {
      List<String> exact = new ArrayList<>();
      List<Integer> ttls = new ArrayList<>();
      for (String column : columns) {
        exact.add(text(row, column) + " at " + text(row, "writetime(" + column + ")"));
        Object ttl = row.getObject("ttl(" + column + ")");
        List<?> each = ttl instanceof List ? (List<?>) ttl : singletonList(ttl);
        each.forEach(seconds -> ttls.add(seconds == null ? 0 : (Integer) seconds));
      }
      String key =
          primaryKey.stream().map(column -> text(row, column)).collect(toList()).toString();
      rows.put(key, new Cells(String.join(", ", exact), ttls));
    }
    return new TableSnapshot(rows, start, System.nanoTime());
  }

  /** The value as a CQL literal. The driver would give an empty collection for a null one. */
  private static String text(Row row, String column) {
    return row.isNull(column)
        ? "null"
        : row.codecRegistry().codecFor(row.getType(column)).format(row.getObject(column));
  }

  int size() {
    return rows.size();
  }

  long rowsWithTtl() {
    return rows.values().stream().filter(row -> row.ttls.stream().anyMatch(ttl -> ttl > 0)).count();
  }

  /** A line for each row that is missing, extra or changed, beyond its TTLs counting down. */
  List<String> differencesFrom(TableSnapshot earlier) {
    // Rounded up, since Cassandra counts in whole seconds of the clock.
    long elapsedSeconds = NANOSECONDS.toSeconds(endNanos - earlier.startNanos) + 1;
    List<String> differences = new ArrayList<>();
    earlier.rows.forEach(
        (key, expected) -> {
          Cells actual = rows.get(key);
          if (actual == null) {
            differences.add(key + " is missing");
          } else if (!actual.matches(expected, elapsedSeconds)) {
            differences.add(key + " should be " + expected + ", not " + actual);
          }
        });
    rows.keySet().stream()
        .filter(key -> !earlier.rows.containsKey(key))
        .forEach(key -> differences.add(key + " should not be there"));
    return differences;
  }
}
