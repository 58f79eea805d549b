package dev.cosmoscassandra.benchmarks.worker;

import java.io.Serializable;
import java.time.Duration;
import java.util.Map;

/** What a worker can be asked. It answers each with one object. */
public sealed interface Command extends Serializable {
  /** Starts a Spark application. The answer is its id. */
  record Open(Map<String, String> settings) implements Command {}

  /** Runs a job for at most {@code limit}. The answer is an {@link Outcome}. */
  record Run(Job job, Duration limit, boolean sampleHeap) implements Command {}

  /** Ends the application and its sessions. */
  record Close() implements Command {}
}
