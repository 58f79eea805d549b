package dev.cosmoscassandra.spark;

import dev.cosmoscassandra.spark.internal.plugin.ConnectorCheck;
import dev.cosmoscassandra.spark.internal.plugin.DriverSide;
import dev.cosmoscassandra.spark.internal.plugin.ExecutorSide;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.SparkPlugin;

/**
 * Name this class in {@code spark.plugins}. It checks the settings, gives the connector our
 * connection factory and tuned defaults where none are set, holds one throughput cap across all
 * executors, and reports what each table costs.
 */
public final class CosmosCassandraPlugin implements SparkPlugin {
  /** Called by Spark. */
  public CosmosCassandraPlugin() {}

  @Override
  public DriverPlugin driverPlugin() {
    ConnectorCheck.require();
    return new DriverSide();
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    // Tasks bring the factory with them, so here the connector need not see our classes.
    ConnectorCheck.requirePresent();
    return new ExecutorSide();
  }
}
