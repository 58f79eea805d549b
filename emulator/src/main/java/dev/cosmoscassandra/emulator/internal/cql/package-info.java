/** Reads as much of a CQL statement as the gateway needs. Cassandra judges the rest. */
package dev.cosmoscassandra.emulator.internal.cql;
