package dev.cosmoscassandra.spark.mirror;

import dev.cosmoscassandra.connection.internal.settings.SparkConfs;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/** CQL has dates before 1582 and times before 1900, which Spark writes only when told how. */
final class OldDates {
  private OldDates() {}

  static Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>();
    settings.put("spark.sql.parquet.datetimeRebaseModeInWrite", "CORRECTED");
    settings.put("spark.sql.parquet.int96RebaseModeInWrite", "CORRECTED");
    return settings;
  }

  /** A session with this one's present settings that writes them. The user's is left as it is. */
  static SparkSession allowedIn(SparkSession spark) {
    SparkSession copy = spark.newSession();
    Map<String, String> initial = SparkConfs.of(copy);
    Map<String, String> wanted = SparkConfs.of(spark);
    initial.keySet().stream().filter(key -> !wanted.containsKey(key)).forEach(copy.conf()::unset);
    wanted.forEach(
        (key, value) -> {
          // Spark refuses to set a static setting, even to the value that it has.
          if (!value.equals(initial.get(key))) {
            copy.conf().set(key, value);
          }
        });
    settings().forEach(copy.conf()::set);
    return copy;
  }
}
