package dev.cosmoscassandra.benchmarks.lab;

import dev.cosmoscassandra.benchmarks.worker.Command;
import dev.cosmoscassandra.benchmarks.worker.Job;
import dev.cosmoscassandra.benchmarks.worker.Outcome;
import java.time.Duration;
import java.util.Map;

/** A Spark application in a worker JVM. */
public final class Application {
  private final Worker worker;
  private final String id;

  Application(Worker worker, Map<String, String> settings) {
    this.worker = worker;
    id = worker.ask(new Command.Open(settings), String.class);
  }

  /** Whether the gateway knows this application's sessions by that name. */
  public boolean hasName(String applicationName) {
    return applicationName.endsWith(id);
  }

  Outcome run(Command.Run command) {
    return worker.ask(command, Outcome.class);
  }

  void warmUp(Job job) {
    Outcome outcome = run(new Command.Run(job, Duration.ofMinutes(5), false));
    if (outcome.status() != Outcome.Status.FINISHED) {
      throw new IllegalStateException("The warm-up " + outcome.detail());
    }
  }

  void close() {
    if (worker.isAlive()) {
      worker.ask(new Command.Close(), String.class);
    }
  }
}
