package dev.cosmoscassandra.emulator.internal.meter;

/** What requests cost. The formulas are fitted to a few published figures. */
public record Charges(double factor) {
  /** {@code max(7, 0.75 × KB)}: 7 RU for a small row and 48 RU for 64 KB. */
  public double write(long bytes) {
    return factor * Math.max(7, 0.75 * bytes / 1024);
  }

  /**
   * {@code max(1, 0.1 × KB + 0.09 × rows)}: 1 RU for a small row, 10 RU for a row of 100 KB, and
   * 100 RU for 1,000 rows of 100 bytes.
   */
  public double read(long bytes, int rows) {
    return factor * Math.max(1, 0.1 * bytes / 1024 + 0.09 * rows);
  }
}
