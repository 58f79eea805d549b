package dev.cosmoscassandra.connection.internal;

import com.datastax.spark.connector.cql.AuthConf;
import com.datastax.spark.connector.cql.AuthConfFactory;
import com.datastax.spark.connector.cql.DefaultAuthConfFactory;
import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.connection.internal.settings.Settings;
import dev.cosmoscassandra.connection.internal.settings.SparkConfs;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.SparkConf;
import scala.collection.immutable.Set;

/**
 * Carries our settings to the connection factory, which the connector gives none of them.
 *
 * <p>The connector shows an authentication factory the whole configuration of each read or write,
 * on the driver, and ships its answer with each task as part of the session's identity. So with
 * this one installed, which the plugin does, a bad setting fails before any task starts, a changed
 * one gets a new session, and a key from the driver's environment never enters Spark's settings.
 */
public final class SettingsCarrier implements AuthConfFactory {
  static final String CAP_REMEDY =
      "A cap belongs to the application: set "
          + Setting.THROUGHPUT_LIMIT.key()
          + " with spark.conf.set or --conf";

  private static final String OPTION_PREFIX = Setting.PREFIX.toLowerCase(Locale.ROOT);

  @Override
  public AuthConf authConf(SparkConf sparkConf) {
    Map<String, String> given = SparkConfs.of(sparkConf);
    Map<String, String> context = SparkConfs.ofContext();
    Map<String, String> job = SparkConfs.ambient();
    Map<String, String> merged = new HashMap<>(given);
    // The RDD API passes the context's settings, which spark.conf.set has not touched.
    job.forEach(
        (key, value) -> {
          if (key.startsWith("spark.cos")
              && (!given.containsKey(key) || given.get(key).equals(context.get(key)))) {
            merged.put(key, value);
          }
        });
    given.forEach(
        (key, value) -> {
          boolean option = key.startsWith(OPTION_PREFIX) && !job.containsKey(key);
          if (Settings.isLimit(key) && (option || isPrivate(key, job, context))) {
            throw new IllegalArgumentException(
                "Cannot use "
                    + key
                    + "="
                    + value
                    + " for one read, write or connector. "
                    + CAP_REMEDY);
          }
          if (option) {
            merged.remove(key);
            merged.put(declaredSpelling(key), value);
          }
        });
    return new Carried(DefaultAuthConfFactory.authConf(sparkConf), new Intent(merged, job));
  }

  @Override
  public Set<String> properties() {
    return DefaultAuthConfFactory.properties();
  }

  /** Whether only a hand-made SparkConf has the key. A stream works on a copy of its session. */
  private static boolean isPrivate(
      String key, Map<String, String> job, Map<String, String> context) {
    return !job.containsKey(key)
        && !context.containsKey(key)
        && !SparkConfs.ofDefaultSession().orElse(Collections.emptyMap()).containsKey(key);
  }

  /** The connector hands on the options of a read or write in lower case. */
  private static String declaredSpelling(String option) {
    return Setting.ALL.stream()
        .map(Setting::key)
        .filter(option::equalsIgnoreCase)
        .findFirst()
        .orElse(option);
  }
}
