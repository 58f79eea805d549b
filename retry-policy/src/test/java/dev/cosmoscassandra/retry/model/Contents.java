package dev.cosmoscassandra.retry.model;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** What one history has stored in one account: its rows and its counters. */
final class Contents {
  private static final Comparator<RowKey> ORDER =
      Comparator.comparingLong(RowKey::partition).thenComparingInt(RowKey::clustering);

  private final Map<RowKey, StoredRow> rows = new TreeMap<>(ORDER);
  private final Map<RowKey, Long> counters = new TreeMap<>(ORDER);

  StoredRow row(RowKey key) {
    return rows.computeIfAbsent(key, unused -> new StoredRow());
  }

  void deleteRows(Predicate<RowKey> which) {
    rows.keySet().removeIf(which);
  }

  void count(RowKey key, long amount) {
    counters.merge(key, amount, Long::sum);
  }

  /** A line for each row and counter. Contents are the same if their lines are. */
  List<String> lines() {
    List<String> lines = new ArrayList<>();
    rows.forEach(
        (key, row) -> {
          if (row.exists()) {
            lines.add(key + " " + row);
          }
        });
    counters.forEach((key, total) -> lines.add(key + " n=" + total));
    return lines;
  }
}
