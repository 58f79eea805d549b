package dev.cosmoscassandra.benchmarks.lab;

import dev.cosmoscassandra.benchmarks.worker.Outcome;

/** How a job ended, and what the gateway saw of it. */
public record Run(Outcome outcome, Trace trace) {
  /** Empty if the job finished with the right rows and no task failed. */
  public String problem() {
    return outcome.detail();
  }

  public boolean failed() {
    return outcome.status() == Outcome.Status.FAILED;
  }
}
