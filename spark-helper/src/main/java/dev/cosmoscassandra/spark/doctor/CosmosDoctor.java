package dev.cosmoscassandra.spark.doctor;

import dev.cosmoscassandra.connection.internal.settings.Settings;
import dev.cosmoscassandra.connection.internal.settings.SparkConfs;
import org.apache.spark.sql.SparkSession;

/**
 * Checks the class path, the settings and each step of connecting, from Spark's driver. It reads
 * only system tables, and writes nothing to the account.
 *
 * <pre>{@code
 * println(CosmosDoctor.examine(spark))
 * }</pre>
 */
public final class CosmosDoctor {
  private CosmosDoctor() {}

  /** Runs every check that the ones before it allow. A failed check is a line, not an exception. */
  public static Diagnosis examine(SparkSession spark) {
    Findings findings = new Findings();
    if (ClassPathCheck.run(findings)) {
      SettingsCheck.run(spark, findings)
          .ifPresent(conf -> AccountCheck.run(conf, new Settings(SparkConfs.of(spark)), findings));
    }
    return findings.diagnosis();
  }
}
