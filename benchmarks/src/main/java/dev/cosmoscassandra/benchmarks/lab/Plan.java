package dev.cosmoscassandra.benchmarks.lab;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.Meter;
import dev.cosmoscassandra.emulator.RetryHints;
import java.time.Duration;
import java.util.Set;

/** What the command line chose, and the size of work that follows from it. */
public record Plan(
    int seconds,
    Set<Client> clients,
    RetryHints hints,
    boolean charges,
    double chargeFactor,
    boolean feedRanges,
    boolean hidePlacement) {
  // The emulator's charges for our rows. They only size the work: figures use what was charged.
  private static final double WRITE_RU = 7;
  private static final double SCANNED_ROW_RU = 0.1013;
  private static final double LOOKUP_RU = 1;

  /** This plan, on an emulator that hides where keys lie and what requests cost. */
  public Plan concealed() {
    return new Plan(seconds, clients, hints, false, chargeFactor, feedRanges, true);
  }

  /** This plan, with every charge multiplied. */
  public Plan dearer(double factor) {
    return new Plan(
        seconds, clients, hints, charges, chargeFactor * factor, feedRanges, hidePlacement);
  }

  /** The writes that so many RU pay for. */
  public long writes(double requestUnits) {
    return rows(requestUnits, WRITE_RU);
  }

  public long scannedRows(double requestUnits) {
    return rows(requestUnits, SCANNED_ROW_RU);
  }

  public long lookups(double requestUnits) {
    return rows(requestUnits, LOOKUP_RU);
  }

  /** The time between writes that spend so many RU/s. */
  public Duration writeInterval(double rate) {
    return Duration.ofNanos(Math.round(1e9 * WRITE_RU * chargeFactor / rate));
  }

  /** A multiple of {@link #seconds}, in whole seconds and at least 3. */
  public Duration times(double factor) {
    return Duration.ofSeconds(Math.max(3, Math.round(seconds * factor)));
  }

  CosmosEmulator emulator(Meter meter) {
    return CosmosEmulator.builder()
        .meter(meter)
        .latency(Duration.ofMillis(8))
        .retryHints(hints)
        .reportCharges(charges)
        .chargeFactor(chargeFactor)
        .feedRanges(feedRanges)
        .hidePlacement(hidePlacement)
        .start();
  }

  private long rows(double requestUnits, double each) {
    return Math.max(1, Math.round(requestUnits / (each * chargeFactor)));
  }
}
