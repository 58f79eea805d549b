package dev.cosmoscassandra.benchmarks.worker;

import java.io.Serializable;

/**
 * How a job ended.
 *
 * @param detail what went wrong; empty if nothing did, not even a task that Spark then retried
 * @param retainedBytes the most heap in use after a collection; zero unless it was sampled
 * @param measured what {@link Job#measure} returned
 * @param seconds from the start of the job until it ended or was stopped
 * @param cpuSeconds what all threads of the worker JVM used in that time
 */
public record Outcome(
    Status status,
    String detail,
    long retainedBytes,
    double measured,
    double seconds,
    double cpuSeconds)
    implements Serializable {
  /** The ways to end. */
  public enum Status {
    FINISHED,
    /** Still at work when its time was up. */
    STOPPED,
    FAILED
  }

  public static Outcome failed(String detail) {
    return new Outcome(Status.FAILED, detail, 0, Double.NaN, Double.NaN, Double.NaN);
  }

  /** A failure, told by the first line of its root cause. */
  public static Outcome failed(Throwable error) {
    Throwable root = error;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    String line = String.valueOf(root.getMessage()).lines().findFirst().orElse("");
    String brief =
        line.replaceFirst("^Node.* is overloaded: ", "").replaceFirst(": ActivityID=.*", "");
    return failed("failed: " + root.getClass().getSimpleName() + ": " + brief);
  }
}
