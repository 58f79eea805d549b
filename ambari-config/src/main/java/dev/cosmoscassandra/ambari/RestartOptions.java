package dev.cosmoscassandra.ambari;

import dev.cosmoscassandra.ambari.internal.Problem;
import java.time.Duration;
import picocli.CommandLine.Option;

/** The options that say what follows a change. */
final class RestartOptions {
  @Option(
      names = "--restart",
      description = "Restart Spark's stale components, and wait for the end.")
  private boolean restart;

  @Option(
      names = "--restart-timeout",
      paramLabel = "SECONDS",
      description = "The wait for the restart. Default: 1800.")
  private int timeoutSeconds = 1800;

  /** Fails before anything is changed. */
  void check(TargetOptions.Target target) {
    timeout();
    if (restart && target.restart().isEmpty()) {
      throw new Problem(
          "Cannot use --restart with --file: Spark reads the file as each job starts");
    }
  }

  void finish(TargetOptions.Target target, boolean changed, Terminal terminal) {
    if (restart) {
      target.restart().orElseThrow().run(changed, timeout());
    } else if (changed && target.restart().isPresent()) {
      terminal
          .out()
          .println(
              "The nodes get the change when Spark's components restart. Restart them in Ambari.");
    }
  }

  private Duration timeout() {
    return TargetOptions.seconds("--restart-timeout", timeoutSeconds);
  }
}
