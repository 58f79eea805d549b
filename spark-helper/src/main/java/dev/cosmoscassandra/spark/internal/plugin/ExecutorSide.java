package dev.cosmoscassandra.spark.internal.plugin;

import dev.cosmoscassandra.spark.internal.budget.SharedBudget;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.TaskFailedReason;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The plugin on an executor: it links the JVM's budget to the driver. */
public final class ExecutorSide implements ExecutorPlugin {
  private static final Logger LOG = LoggerFactory.getLogger(ExecutorSide.class);

  private @Nullable PluginContext context;
  private @Nullable SharedBudget budget;

  @Override
  public void init(PluginContext pluginContext, Map<String, String> extraConf) {
    if (DriverSide.isRunning()) {
      return; // local mode
    }
    context = pluginContext;
    int executors =
        Stream.of("spark.executor.instances", "spark.dynamicAllocation.maxExecutors")
            .mapToInt(key -> pluginContext.conf().getInt(key, 0))
            .reduce(4, Math::max);
    budget =
        SharedBudget.onExecutor(
            pluginContext.executorID(), executors, report -> (byte[]) pluginContext.ask(report));
  }

  @Override
  public void onTaskSucceeded() {
    postUsage();
  }

  @Override
  public void onTaskFailed(TaskFailedReason reason) {
    postUsage();
  }

  @Override
  public void shutdown() {
    if (budget != null) {
      budget.close();
    }
  }

  /** So that the figures are whole when the job returns. It does not wait for the driver. */
  private void postUsage() {
    byte[] report = budget == null ? null : budget.usageReport().orElse(null);
    if (report != null && context != null) {
      try {
        context.send(report);
      } catch (IOException e) {
        LOG.debug("The driver missed a usage report", e);
      }
    }
  }
}
