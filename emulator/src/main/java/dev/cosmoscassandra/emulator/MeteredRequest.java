package dev.cosmoscassandra.emulator;

/**
 * A finished read or write. A batch gives one for each of its tables.
 *
 * @param nanoTime the {@link System#nanoTime()} of its arrival
 * @param requestUnits the RU charged; zero if it was not admitted
 * @param refused whether it counts among {@link Counters#refusals()}
 * @param applicationName the client's {@code APPLICATION_NAME}; empty if it sent none
 */
public record MeteredRequest(
    String keyspace,
    String table,
    long nanoTime,
    double requestUnits,
    boolean refused,
    String applicationName) {}
