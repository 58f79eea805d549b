package dev.cosmoscassandra.connection.internal.settings;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.SparkSession;
import scala.Option;
import scala.Tuple2;
import scala.collection.Iterator;

/**
 * The places where Spark keeps settings, as Java maps. Uses only what Scala 2.12 and 2.13 share.
 */
public final class SparkConfs {
  private SparkConfs() {}

  /** What applies on this thread: the job's settings if they can be seen, or else the context's. */
  public static Map<String, String> ambient() {
    return ofJob().orElseGet(SparkConfs::ofContext);
  }

  /**
   * The settings of the Spark session behind this thread, with what {@code spark.conf.set} has
   * changed. They reach SQL tasks as local properties, and do not reach RDD tasks.
   */
  public static Optional<Map<String, String>> ofJob() {
    TaskContext task = TaskContext.get();
    if (task == null) {
      return activeSession().map(SparkConfs::of);
    }
    Properties properties = task.getLocalProperties();
    if (properties.getProperty("spark.master") == null) {
      return Optional.empty();
    }
    Map<String, String> conf = new HashMap<>();
    properties.stringPropertyNames().forEach(key -> conf.put(key, properties.getProperty(key)));
    return Optional.of(conf);
  }

  public static Optional<Map<String, String>> ofDefaultSession() {
    return running(SparkSession.getDefaultSession()).map(SparkConfs::of);
  }

  /** The session that the connector takes for a DataFrame that is loaded on this thread. */
  public static Optional<SparkSession> activeSession() {
    Optional<SparkSession> active = running(SparkSession.getActiveSession());
    return active.isPresent() ? active : running(SparkSession.getDefaultSession());
  }

  /** What the context was started with; empty outside Spark. */
  public static Map<String, String> ofContext() {
    SparkEnv env = SparkEnv.get();
    return env == null ? new HashMap<>() : of(env.conf());
  }

  public static Map<String, String> of(SparkConf conf) {
    Map<String, String> map = new HashMap<>();
    for (Tuple2<String, String> entry : conf.getAll()) {
      map.put(entry._1(), entry._2());
    }
    return map;
  }

  public static Map<String, String> of(SparkSession session) {
    Map<String, String> map = new HashMap<>();
    for (Iterator<Tuple2<String, String>> all = session.conf().getAll().iterator();
        all.hasNext(); ) {
      Tuple2<String, String> entry = all.next();
      map.put(entry._1(), entry._2());
    }
    return map;
  }

  private static Optional<SparkSession> running(Option<SparkSession> session) {
    return session.isDefined() && !session.get().sparkContext().isStopped()
        ? Optional.of(session.get())
        : Optional.empty();
  }
}
