/** The command that runs this library and its peers on the emulator. */
package dev.cosmoscassandra.benchmarks;
