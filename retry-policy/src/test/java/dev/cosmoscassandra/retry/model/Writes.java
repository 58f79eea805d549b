package dev.cosmoscassandra.retry.model;

import dev.cosmoscassandra.retry.model.Write.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Each form of statement, on one row and with one TTL and write time. Zero stands for neither.
 *
 * @param ttl in seconds, and a multiple of {@link #TTL_STEP}
 */
record Writes(RowKey key, int ttl, long writeTime) {
  /** TTLs are this far apart, so that what is left of one still tells which it was. */
  static final int TTL_STEP = 100_000;

  static final String ROWS = "items";
  static final String COUNTERS = "totals";

  private static final String ROW = " WHERE p = ? AND c = ?";

  static Write truncate() {
    return new Write(
        Kind.TRUNCATE, "TRUNCATE " + ROWS, List.of(), 0, all -> all.deleteRows(any -> true));
  }

  Write insert(int value) {
    return insert(Kind.REPEATABLE, "v", List.of(value), row -> row.setValue(value, ttl, writeTime));
  }

  Write insert(int value, List<Integer> list, Set<Integer> set, Map<Integer, Integer> map) {
    return insert(
        listOverwrite(),
        "v, l, s, m",
        List.of(value, list, set, map),
        row -> {
          row.setValue(value, ttl, writeTime);
          row.setList(list);
          row.setSet(set);
          row.setMap(map);
        });
  }

  Write setValue(int value) {
    return update(Kind.REPEATABLE, "v = ?", row -> row.setValue(value, ttl, writeTime), value);
  }

  Write setList(List<Integer> list) {
    return update(listOverwrite(), "l = ?", row -> row.setList(list), list);
  }

  Write append(int element) {
    return update(Kind.ONCE, "l = l + ?", row -> row.list.add(element), List.of(element));
  }

  Write prepend(int element) {
    return update(Kind.ONCE, "l = ? + l", row -> row.list.add(0, element), List.of(element));
  }

  Write setAt(int index, int element) {
    return update(Kind.BY_INDEX, "l[?] = ?", row -> row.list.set(index, element), index, element);
  }

  Write deleteAt(int index) {
    return delete(Kind.BY_INDEX, "l[?] ", row -> row.list.remove(index), index);
  }

  Write removeFromList(List<Integer> elements) {
    return update(Kind.REPEATABLE, "l = l - ?", row -> row.list.removeAll(elements), elements);
  }

  Write setSet(Set<Integer> set) {
    return update(Kind.REPEATABLE, "s = ?", row -> row.setSet(set), set);
  }

  Write addToSet(int element) {
    return update(Kind.REPEATABLE, "s = s + ?", row -> row.set.add(element), Set.of(element));
  }

  Write removeFromSet(int element) {
    return update(Kind.REPEATABLE, "s = s - ?", row -> row.set.remove(element), Set.of(element));
  }

  Write put(int name, int value) {
    return update(Kind.REPEATABLE, "m[?] = ?", row -> row.map.put(name, value), name, value);
  }

  Write putAll(Map<Integer, Integer> entries) {
    return update(Kind.REPEATABLE, "m = m + ?", row -> row.map.putAll(entries), entries);
  }

  Write deleteFromMap(int name) {
    return delete(Kind.REPEATABLE, "m[?] ", row -> row.map.remove(name), name);
  }

  Write deleteColumns() {
    return delete(
        Kind.REPEATABLE,
        "v, l ",
        row -> {
          row.value = "";
          row.list.clear();
        });
  }

  Write deleteRow() {
    return deleteRows(ROW, keyValues(), key::equals);
  }

  /** Deletes this row and those after it in its partition. */
  Write deleteRange() {
    return deleteRows(
        " WHERE p = ? AND c >= ?",
        keyValues(),
        other -> other.partition() == key.partition() && other.clustering() >= key.clustering());
  }

  Write deletePartition() {
    return deleteRows(
        " WHERE p = ?", List.of(key.partition()), other -> other.partition() == key.partition());
  }

  Write count(long amount) {
    return new Write(
        Kind.COUNTER,
        "UPDATE " + COUNTERS + " SET n = n + ?" + ROW,
        join(List.of(amount), keyValues()),
        0,
        all -> all.count(key, amount));
  }

  /** A second attempt replaces the first one's elements only if it can have a later timestamp. */
  private Kind listOverwrite() {
    return writeTime > 0 ? Kind.ONCE : Kind.REPEATABLE;
  }

  private Write insert(Kind kind, String columns, List<?> values, Consumer<StoredRow> effect) {
    String markers = ", ?".repeat(values.size());
    return onRow(
        kind,
        "INSERT INTO "
            + ROWS
            + " (p, c, "
            + columns
            + ") VALUES (?, ?"
            + markers
            + ")"
            + using(ttl),
        join(keyValues(), values, usingValues(ttl)),
        effect.andThen(row -> row.inserted = true));
  }

  private Write update(Kind kind, String assignment, Consumer<StoredRow> effect, Object... values) {
    return onRow(
        kind,
        "UPDATE " + ROWS + using(ttl) + " SET " + assignment + ROW,
        join(usingValues(ttl), List.of(values), keyValues()),
        effect);
  }

  private Write delete(Kind kind, String columns, Consumer<StoredRow> effect, Object... values) {
    return onRow(
        kind,
        "DELETE " + columns + "FROM " + ROWS + using(0) + ROW,
        join(List.of(values), usingValues(0), keyValues()),
        effect);
  }

  private Write deleteRows(String where, List<?> values, Predicate<RowKey> which) {
    return new Write(
        Kind.REPEATABLE,
        "DELETE FROM " + ROWS + using(0) + where,
        join(usingValues(0), values),
        writeTime,
        all -> all.deleteRows(which));
  }

  private Write onRow(Kind kind, String cql, List<Object> values, Consumer<StoredRow> effect) {
    return new Write(kind, cql, values, writeTime, all -> effect.accept(all.row(key)));
  }

  private String using(int seconds) {
    if (writeTime > 0) {
      return seconds > 0 ? " USING TTL ? AND TIMESTAMP ?" : " USING TIMESTAMP ?";
    }
    return seconds > 0 ? " USING TTL ?" : "";
  }

  private List<Object> usingValues(int seconds) {
    return join(
        seconds > 0 ? List.of(seconds) : List.of(), writeTime > 0 ? List.of(writeTime) : List.of());
  }

  private List<Object> keyValues() {
    return List.of(key.partition(), key.clustering());
  }

  private static List<Object> join(List<?>... parts) {
    List<Object> all = new ArrayList<>();
    for (List<?> part : parts) {
      all.addAll(part);
    }
    return all;
  }
}
