package dev.cosmoscassandra.spark.internal.plugin;

import dev.cosmoscassandra.connection.internal.settings.Settings;
import dev.cosmoscassandra.connection.internal.settings.SparkConfs;
import dev.cosmoscassandra.spark.internal.budget.Coordinator;
import dev.cosmoscassandra.spark.internal.budget.SharedBudget;
import dev.cosmoscassandra.spark.internal.metrics.UsageBook;
import dev.cosmoscassandra.spark.internal.spread.SpreadExtension;
import java.util.Collections;
import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.jspecify.annotations.Nullable;

/** The plugin on Spark's driver: settings, the shares of each cap, and the account of usage. */
public final class DriverSide implements DriverPlugin {
  private static volatile @Nullable Running running;

  /** The usage of the running application, with all that finished tasks have reported. */
  public static UsageBook usage() {
    Running now = running;
    if (now == null) {
      throw new IllegalStateException(
          "Cannot read Cosmos metrics: this JVM runs no Spark driver with"
              + " spark.plugins=dev.cosmoscassandra.spark.CosmosCassandraPlugin");
    }
    now.catchUp();
    return now.book;
  }

  /** Whether this JVM runs a Spark driver with the plugin. */
  public static boolean isRunning() {
    return running != null;
  }

  @Override
  public Map<String, String> init(SparkContext spark, PluginContext context) {
    Defaults.apply(context.conf());
    SpreadExtension.install(context.conf());
    running = new Running(context);
    return Collections.emptyMap();
  }

  @Override
  public @Nullable Object receive(Object message) {
    Running now = running;
    return now == null ? null : now.coordinator.receive((byte[]) message);
  }

  @Override
  public void shutdown() {
    Running now = running;
    running = null;
    if (now != null) {
      now.budget.usageReport().ifPresent(now.coordinator::receive);
      now.budget.close();
      now.book.close();
    }
  }

  private static Settings currentSettings() {
    return new Settings(SparkConfs.ofDefaultSession().orElseGet(SparkConfs::ofContext));
  }

  private static final class Running {
    final PluginContext context;
    final UsageBook book;
    final Coordinator coordinator;
    final SharedBudget budget;

    Running(PluginContext context) {
      this.context = context;
      book = new UsageBook(context.metricRegistry(), DriverSide::currentSettings);
      coordinator = new Coordinator(book, DriverSide::currentSettings);

      budget = SharedBudget.onDriver(DriverSide::currentSettings, coordinator::receive);
    }

    /** A task posts its usage before it ends, so it is in the inbox ahead of this question. */
    void catchUp() {
      try {
        context.ask(budget.usageReport().orElse(new byte[0]));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } catch (Exception e) {
        throw new IllegalStateException(
            "Cannot read Cosmos metrics: Spark's driver does not answer", e);
      }
    }
  }
}
