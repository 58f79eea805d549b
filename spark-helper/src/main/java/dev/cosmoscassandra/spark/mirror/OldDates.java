package dev.cosmoscassandra.spark.mirror;

import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import scala.Option;
import scala.Tuple2;
import scala.collection.Iterator;

/** CQL has dates before 1582 and times before 1900, which Spark writes only when told how. */
final class OldDates {
  private OldDates() {}

  static Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>();
    settings.put("spark.sql.parquet.datetimeRebaseModeInWrite", "CORRECTED");
    settings.put("spark.sql.parquet.int96RebaseModeInWrite", "CORRECTED");
    return settings;
  }

  /** A session like this one that writes them. The user's own is left as it is. */
  static SparkSession allowedIn(SparkSession spark) {
    SparkSession copy = spark.newSession();
    scala.collection.immutable.Map<String, String> initial = copy.conf().getAll();
    for (Iterator<Tuple2<String, String>> all = spark.conf().getAll().iterator(); all.hasNext(); ) {
      Tuple2<String, String> setting = all.next();
      // Spark refuses to set a static setting, even to the value that it has.
      if (!initial.get(setting._1()).equals(Option.apply(setting._2()))) {
        copy.conf().set(setting._1(), setting._2());
      }
    }
    settings().forEach(copy.conf()::set);
    return copy;
  }
}
