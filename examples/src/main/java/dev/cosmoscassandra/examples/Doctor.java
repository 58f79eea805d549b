package dev.cosmoscassandra.examples;

import dev.cosmoscassandra.spark.doctor.CosmosDoctor;
import dev.cosmoscassandra.spark.doctor.Diagnosis;
import org.apache.spark.sql.SparkSession;

/** Prints the doctor's diagnosis, and exits with status 1 if a check failed. It creates nothing. */
public final class Doctor {
  private Doctor() {}

  public static void main(String[] arguments) {
    Example.reportingFailure(
        () -> {
          Diagnosis diagnosis;
          try (SparkSession spark = SparkSession.builder().getOrCreate()) {
            diagnosis = CosmosDoctor.examine(spark);
          }
          System.out.println(diagnosis);
          System.exit(diagnosis.isHealthy() ? 0 : 1);
        });
  }
}
