package dev.cosmoscassandra.examples;

import dev.cosmoscassandra.spark.metrics.CosmosMetrics;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Objects;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.SparkSession;

/** What all examples share: a session, a keyspace, the closing figures and the exit status. */
final class Example {
  interface Body {
    void run(SparkSession spark, ScratchKeyspace keyspace) throws Exception;
  }

  interface Program {
    void run() throws Exception;
  }

  private Example() {}

  /** Runs {@code body} in a new keyspace. If it fails, prints why and exits with status 1. */
  static void run(Body body) {
    run(SparkSession.builder(), body);
  }

  static void run(SparkSession.Builder builder, Body body) {
    reportingFailure(
        () -> {
          // The plugin and the account come from spark-submit, so the program names neither.
          try (SparkSession spark = builder.getOrCreate();
              ScratchKeyspace keyspace = ScratchKeyspace.create(spark)) {
            body.run(spark, keyspace);
            CosmosMetrics.tables().forEach(System.out::println);
          }
        });
  }

  static void reportingFailure(Program program) {
    try {
      program.run();
    } catch (Exception e) {
      System.err.println(
          "Failed: " + Objects.toString(e.getMessage(), ExceptionUtils.getStackTrace(e)));
      System.exit(1);
    }
  }

  /** A new local folder, which {@code examples/run} removes. On a cluster, use shared storage. */
  static String temporaryFolder() throws IOException {
    return Files.createTempDirectory("example").toString();
  }

  /** Fails the example unless the account returned what it should. */
  static void check(String what, Object expected, Object actual) {
    if (!expected.equals(actual)) {
      throw new IllegalStateException(what + " should be " + expected + ", not " + actual);
    }
  }
}
