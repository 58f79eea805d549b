package dev.cosmoscassandra.spark.internal.budget;

import dev.cosmoscassandra.connection.internal.task.WriteClaims;
import dev.cosmoscassandra.retry.CosmosCassandraException;
import java.io.Serializable;
import java.util.Objects;

/** A task's question to the driver's {@link WriteClaims}. */
final class ClaimRequest implements Serializable {
  private static final long serialVersionUID = 1;

  private final String taskAndTable;
  private final long attempt;

  ClaimRequest(String taskAndTable, long attempt) {
    this.taskAndTable = taskAndTable;
    this.attempt = attempt;
  }

  long ask(SharedBudget.Link link) {
    try {
      return MessageBytes.decode(
          Objects.requireNonNull(link.ask(MessageBytes.encode(this))), Long.class);
    } catch (Exception e) {
      throw new CosmosCassandraException(
          "Cannot ask Spark's driver whether this task has written before", e);
    }
  }

  long answer() {
    return WriteClaims.local().claim(taskAndTable, attempt);
  }
}
