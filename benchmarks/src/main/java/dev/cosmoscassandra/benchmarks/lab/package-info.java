/** The apparatus: emulators, tables, worker JVMs, and the record of what the gateway saw. */
package dev.cosmoscassandra.benchmarks.lab;
