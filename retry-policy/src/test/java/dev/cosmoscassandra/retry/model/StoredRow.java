package dev.cosmoscassandra.retry.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** The columns of one row, in the model or as read from Cassandra. */
final class StoredRow {
  /** An INSERT keeps a row alive even when all its columns are empty. An UPDATE does not. */
  boolean inserted;

  /** The column {@code v} with its TTL and write time, or empty. */
  String value = "";

  final List<Integer> list = new ArrayList<>();
  final Set<Integer> set = new TreeSet<>();
  final Map<Integer, Integer> map = new TreeMap<>();

  /** A TTL or a write time of zero stands for none of the user's own. */
  void setValue(int newValue, int ttl, long writeTime) {
    value = newValue + (ttl > 0 ? " ttl " + ttl : "") + (writeTime > 0 ? " at " + writeTime : "");
  }

  void setList(List<Integer> elements) {
    list.clear();
    list.addAll(elements);
  }

  void setSet(Set<Integer> elements) {
    set.clear();
    set.addAll(elements);
  }

  void setMap(Map<Integer, Integer> entries) {
    map.clear();
    map.putAll(entries);
  }

  boolean exists() {
    return inserted || !value.isEmpty() || !list.isEmpty() || !set.isEmpty() || !map.isEmpty();
  }

  @Override
  public String toString() {
    return "v=" + value + " l=" + list + " s=" + set + " m=" + map;
  }
}
