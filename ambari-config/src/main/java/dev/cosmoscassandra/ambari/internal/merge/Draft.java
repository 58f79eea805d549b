package dev.cosmoscassandra.ambari.internal.merge;

import dev.cosmoscassandra.ambari.internal.Edit;
import dev.cosmoscassandra.ambari.internal.Masks;
import dev.cosmoscassandra.ambari.internal.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** An edit while it is being worked out. */
final class Draft {
  private final Map<String, String> properties;
  private final Map<String, String> formerKeys = new HashMap<>();
  private final List<String> notes = new ArrayList<>();

  Draft(Map<String, String> current) {
    properties = new LinkedHashMap<>(current);
  }

  List<String> keys() {
    return List.copyOf(properties.keySet());
  }

  /** Empty for a key that is not set. */
  String value(String key) {
    return properties.getOrDefault(key, "").strip();
  }

  boolean has(String key) {
    return !value(key).isEmpty();
  }

  void set(String key, String value) {
    properties.put(key, value);
  }

  void remove(String key) {
    properties.remove(key);
  }

  /** Moves a value, unless the new key has one already. */
  void rename(String from, String to) {
    String value = properties.remove(from);
    if (value != null && has(to)) {
      note(from + " is dropped, since " + to + " is set too.");
    } else if (value != null) {
      properties.put(to, value);
      formerKeys.put(to, formerKeys.getOrDefault(from, from));
    }
  }

  List<String> list(String key) {
    if (Masks.isReference(value(key))) {
      throw new Problem(
          "Cannot merge into "
              + key
              + ": Ambari hides its value as a password. Add it again there as a text property");
    }
    if (value(key).matches("(?s)[\"'].*|(.*\\s)?#.*")) {
      throw new Problem(
          "Cannot merge into "
              + key
              + ": Spark takes its quotes or # comment as part of the list. Remove them");
    }
    return Arrays.stream(value(key).split(",", -1))
        .map(String::strip)
        .filter(item -> !item.isEmpty())
        .toList();
  }

  void add(String key, String item) {
    if (!list(key).contains(item)) {
      set(key, String.join(",", Stream.concat(list(key).stream(), Stream.of(item)).toList()));
    }
  }

  /** Takes items out of a list, which keeps its spelling if there are none. */
  void drop(String key, Predicate<String> unwanted) {
    List<String> kept = list(key).stream().filter(unwanted.negate()).toList();
    if (kept.equals(list(key))) {
      return;
    }
    if (kept.isEmpty()) {
      remove(key);
    } else {
      set(key, String.join(",", kept));
    }
  }

  void note(String text) {
    notes.add(text);
  }

  Edit edit() {
    return new Edit(properties, formerKeys, notes);
  }
}
