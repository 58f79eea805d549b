package dev.cosmoscassandra.ambari.internal.merge;

import dev.cosmoscassandra.ambari.internal.Masks;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** The difference between two sets of properties, fit to print. */
public final class Diff {
  private Diff() {}

  public static List<String> lines(Map<String, String> before, Map<String, String> after) {
    Set<String> keys = new TreeSet<>(before.keySet());
    keys.addAll(after.keySet());
    List<String> lines = new ArrayList<>();
    for (String key : keys) {
      String old = before.get(key);
      String next = after.get(key);
      if (Objects.equals(old, next)) {
        continue;
      }
      if (Masks.isReference(old) && Masks.isReference(next)) {
        lines.add(
            "? " + key + " (hidden by Ambari; gets its earlier value, which may be the same)");
        continue;
      }
      if (old != null) {
        lines.add(line("- ", key, old));
      }
      if (next != null) {
        lines.add(line("+ ", key, next));
      }
    }
    return lines;
  }

  private static String line(String sign, String key, String value) {
    return (sign + key + " " + Masks.shown(key, value)).replaceAll("\\p{Cc}", " ");
  }
}
