package dev.cosmoscassandra.spark.doctor;

/** What {@link CosmosDoctor} found. Immutable. */
public final class Diagnosis {
  private final String text;
  private final boolean healthy;

  Diagnosis(String text, boolean healthy) {
    this.text = text;
    this.healthy = healthy;
  }

  /** Whether no check failed. Warnings do not count. */
  public boolean isHealthy() {
    return healthy;
  }

  /** A line for each check, with the remedy for each that did not pass. It holds no key. */
  @Override
  public String toString() {
    return text;
  }
}
