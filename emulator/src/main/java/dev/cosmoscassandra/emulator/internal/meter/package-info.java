/**
 * Request units: what a request costs, whose budget pays, and what was served. Time is passed in,
 * as {@code System.nanoTime()} values. Nothing here is thread-safe.
 */
package dev.cosmoscassandra.emulator.internal.meter;
