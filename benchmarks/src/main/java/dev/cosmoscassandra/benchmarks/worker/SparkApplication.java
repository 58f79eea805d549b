package dev.cosmoscassandra.benchmarks.worker;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.datastax.spark.connector.cql.CassandraConnector;
import dev.cosmoscassandra.benchmarks.worker.Outcome.Status;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.apache.spark.ExceptionFailure;
import org.apache.spark.SparkConf;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.SparkSession;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One Spark context, from start to stop. A worker runs many in turn and so stays warm. */
final class SparkApplication {
  private static final Logger LOG = LoggerFactory.getLogger(SparkApplication.class);
  private static final long SAMPLE_MILLIS = 500;
  private static final long PATIENCE_NANOS = 20_000_000_000L;

  private record Finish(double measured, double seconds, double cpuSeconds) {}

  private final SparkSession spark;
  private final AtomicInteger failedTasks = new AtomicInteger();

  SparkApplication(Map<String, String> settings) {
    SparkConf conf =
        new SparkConf()
            // Four attempts at a task, as on a cluster.
            .setMaster("local[2,4]")
            .setAppName("benchmark")
            .set("spark.ui.enabled", "false")
            .set("spark.job.interruptOnCancel", "true");
    settings.forEach(conf::set);
    spark = SparkSession.builder().config(conf).getOrCreate();
    spark
        .sparkContext()
        .addSparkListener(
            new SparkListener() {
              @Override
              public void onTaskEnd(SparkListenerTaskEnd task) {
                if (task.reason() instanceof ExceptionFailure) {
                  failedTasks.incrementAndGet();
                }
              }
            });
  }

  String id() {
    return spark.sparkContext().applicationId();
  }

  /** A job that is stopped goes on until {@link #close}. */
  Outcome run(Command.Run command) throws InterruptedException {
    failedTasks.set(0);
    long start = System.nanoTime();
    double cpuAtStart = cpuSeconds();
    FutureTask<Finish> job =
        new FutureTask<>(
            () -> {
              spark.sparkContext().setInterruptOnCancel(true);
              double measured = command.job().measure(spark);
              Finish finish = new Finish(measured, secondsSince(start), cpuSeconds() - cpuAtStart);
              spark.sparkContext().listenerBus().waitUntilEmpty();
              return finish;
            });
    new Thread(job, "job").start();
    long deadline = System.nanoTime() + command.limit().toNanos();
    long retained = 0;
    while (System.nanoTime() - deadline < 0) {
      try {
        Finish finish = job.get(SAMPLE_MILLIS, MILLISECONDS);
        String detail = failedTasks.get() == 0 ? "" : failedTasks + " tasks failed and ran again";
        return new Outcome(
            Status.FINISHED,
            detail,
            retained,
            finish.measured(),
            finish.seconds(),
            finish.cpuSeconds());
      } catch (ExecutionException e) {
        LOG.error("{} failed", command.job(), e);
        return Outcome.failed(e);
      } catch (TimeoutException stillRunning) {
        if (command.sampleHeap()) {
          System.gc();
          long used = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
          retained = Math.max(retained, used);
        }
      }
    }
    return new Outcome(
        Status.STOPPED,
        "stopped after " + command.limit().toSeconds() + " s",
        retained,
        Double.NaN,
        secondsSince(start),
        cpuSeconds() - cpuAtStart);
  }

  private static double secondsSince(long nanoTime) {
    return (System.nanoTime() - nanoTime) / 1e9;
  }

  /** NaN where the system does not tell a process its CPU time. */
  private static double cpuSeconds() {
    return ProcessHandle.current()
        .info()
        .totalCpuDuration()
        .map(time -> time.toNanos() / 1e9)
        .orElse(Double.NaN);
  }

  /** Leaves no request or connection behind to take CPU from the next measurement. */
  void close() throws InterruptedException {
    spark.sparkContext().cancelAllJobs();
    awaitWakingDriver(
        () ->
            Arrays.stream(spark.sparkContext().statusTracker().getExecutorInfos())
                .allMatch(executor -> executor.numRunningTasks() == 0));
    spark.stop();
    Thread closing = new Thread(CassandraConnector::evictCache, "closing");
    closing.start();
    awaitWakingDriver(() -> !closing.isAlive());
  }

  /** Microsoft's policy sleeps on the driver's I/O threads, for minutes if many were refused. */
  private static void awaitWakingDriver(BooleanSupplier done) throws InterruptedException {
    long start = System.nanoTime();
    while (!done.getAsBoolean()) {
      if (System.nanoTime() - start > PATIENCE_NANOS) {
        throw new IllegalStateException("Cannot end the application: its work does not stop");
      }
      Thread.getAllStackTraces().keySet().stream()
          .filter(thread -> thread.getName().matches("s\\d+-io-\\d+"))
          .filter(thread -> thread.getState() == Thread.State.TIMED_WAITING)
          .forEach(Thread::interrupt);
      Thread.sleep(1);
    }
  }
}
