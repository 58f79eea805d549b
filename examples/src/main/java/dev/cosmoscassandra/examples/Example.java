package dev.cosmoscassandra.examples;

import dev.cosmoscassandra.spark.metrics.CosmosMetrics;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.SparkSession;

/** What all examples share: a session, a keyspace, the closing figures and the exit status. */
final class Example {
  private Example() {}

  /** Runs {@code body} in a new keyspace. If it fails, prints why and exits with status 1. */
  static void run(BiConsumer<SparkSession, ScratchKeyspace> body) {
    reportingFailure(
        () -> {
          // The plugin and the account come from spark-submit, so the program names neither.
          try (SparkSession spark = SparkSession.builder().getOrCreate();
              ScratchKeyspace keyspace = ScratchKeyspace.create(spark)) {
            body.accept(spark, keyspace);
            CosmosMetrics.tables().forEach(System.out::println);
          }
        });
  }

  static void reportingFailure(Runnable program) {
    try {
      program.run();
    } catch (Exception e) { // Scala throws checked exceptions without declaring them
      System.err.println(
          "Failed: " + Objects.toString(e.getMessage(), ExceptionUtils.getStackTrace(e)));
      System.exit(1);
    }
  }

  /** Fails the example unless the account returned what it should. */
  static void check(String what, Object expected, Object actual) {
    if (!expected.equals(actual)) {
      throw new IllegalStateException(what + " should be " + expected + ", not " + actual);
    }
  }
}
