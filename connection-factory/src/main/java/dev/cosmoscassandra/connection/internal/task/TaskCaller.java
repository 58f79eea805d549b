package dev.cosmoscassandra.connection.internal.task;

import dev.cosmoscassandra.connection.internal.settings.Settings;
import dev.cosmoscassandra.retry.CosmosCassandraException;
import dev.cosmoscassandra.retry.internal.Timer;
import dev.cosmoscassandra.retry.internal.call.Caller;
import dev.cosmoscassandra.retry.internal.call.Lane;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.TaskContext;
import org.jspecify.annotations.Nullable;

/** A Spark task as a caller, or a moment on a thread that runs no task. */
final class TaskCaller implements Caller {
  private final @Nullable TaskContext task;
  private final Duration deadline;
  private final Settings settings;
  private final boolean current;
  private final Budget budget;
  private final double createdAt = Timer.now();
  private final Set<Lane> joined = ConcurrentHashMap.newKeySet();
  private final Map<Lane, CosmosCassandraException> expired = new ConcurrentHashMap<>();

  TaskCaller(
      @Nullable TaskContext task,
      Duration deadline,
      Settings settings,
      boolean current,
      Budget budget) {
    this.task = task;
    this.deadline = deadline;
    this.settings = settings;
    this.current = current;
    this.budget = budget;
  }

  boolean isFor(@Nullable TaskContext other) {
    return task == other;
  }

  double createdAt() {
    return createdAt;
  }

  @Override
  public Duration deadline() {
    return deadline;
  }

  @Override
  public boolean isCancelled() {
    return task != null && task.isInterrupted();
  }

  @Override
  public void beforeRequest(Lane lane) {
    CosmosCassandraException error = expired.get(lane);
    if (error != null) {
      throw error;
    }
    if (!lane.table().isMetadata()) {
      if (!joined.contains(lane)) {
        budget.join(lane, settings.limit(lane.table()), current);
        joined.add(lane);
      }
      budget.use(lane);
    }
  }

  /**
   * The connector offers all of a task's rows before it fails, and each would wait its own
   * deadline.
   */
  @Override
  public void onDeadline(Lane lane, CosmosCassandraException error) {
    if (task != null) {
      // The connector logs it for every such row, so it goes without a cause or a stack.
      CosmosCassandraException brief = new CosmosCassandraException(error.getMessage(), null);
      brief.setStackTrace(new StackTraceElement[0]);
      expired.putIfAbsent(lane, brief);
    }
  }
}
