package dev.cosmoscassandra.spark.internal.budget;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The driver's answer to one line of a report. */
final class Grant implements Serializable {
  private static final long serialVersionUID = 1;

  /** RU/s; infinite without a cap. */
  final double share;

  /** How many JVMs use the table. */
  final int clients;

  /** Why the cap cannot be read. Requests then fail, rather than go on without it. */
  final @Nullable String problem;

  Grant(double share, int clients, @Nullable String problem) {
    this.share = share;
    this.clients = clients;
    this.problem = problem;
  }
}
