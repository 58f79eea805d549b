package dev.cosmoscassandra.connection.internal.task;

import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.connection.internal.settings.Settings;
import dev.cosmoscassandra.retry.internal.call.TableTraffic;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The budget without the plugin: executors cannot talk, so each JVM takes the whole cap. */
final class LocalBudget implements Budget {
  private static final Logger LOG = LoggerFactory.getLogger(LocalBudget.class);

  private final AtomicBoolean warned = new AtomicBoolean();

  @Override
  public void join(TableTraffic traffic, double limit, boolean current) {
    traffic.pacer().cap(limit);
  }

  @Override
  public void use(TableTraffic traffic) {}

  /** Says once that a cap in these settings does less than it seems to. */
  void warnOfLimits(Map<String, String> conf) {
    if (conf.keySet().stream().anyMatch(Settings::isLimit) && !warned.getAndSet(true)) {
      LOG.warn(
          "{} is not application-wide without the plugin: each executor JVM may spend all of it, and"
              + " a value from spark.conf.set does not reach RDD jobs. Start Spark with"
              + " spark.plugins=dev.cosmoscassandra.spark.CosmosCassandraPlugin.",
          Setting.THROUGHPUT_LIMIT.key());
    }
  }
}
