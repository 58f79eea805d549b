package dev.cosmoscassandra.emulator;

/** A fault that has been injected. Thread-safe. */
public interface Injection extends AutoCloseable {
  /** How many requests the fault has struck. */
  long hits();

  /** Spares later requests. Those already held or ignored stay so. */
  @Override
  void close();
}
