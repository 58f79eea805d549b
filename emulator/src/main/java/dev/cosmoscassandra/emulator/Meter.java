package dev.cosmoscassandra.emulator;

/** How a budget is spent within a second. The service does not say, so test with both. */
public enum Meter {
  /** A bucket that refills evenly and holds one second of budget. */
  BUCKET,
  /** The whole budget arrives at the start of each second; what is left of it is lost. */
  WINDOW
}
