package dev.cosmoscassandra.benchmarks.lab;

import dev.cosmoscassandra.benchmarks.worker.Outcome;

/**
 * How a job ended, and what the gateway saw of it.
 *
 * @param started when the job was sent to its worker, on the trace's clock
 */
public record Run(Outcome outcome, Trace trace, double started) {
  /** Empty if the job finished with the right rows and no task failed. */
  public String problem() {
    return outcome.detail();
  }

  public boolean stopped() {
    return outcome.status() == Outcome.Status.STOPPED;
  }

  public boolean failed() {
    return outcome.status() == Outcome.Status.FAILED;
  }
}
