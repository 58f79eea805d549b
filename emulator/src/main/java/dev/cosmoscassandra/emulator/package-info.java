/**
 * An emulator of Azure Cosmos DB for Apache Cassandra, for tests: start at {@link
 * dev.cosmoscassandra.emulator.CosmosEmulator}. Packages under {@code internal} are not API.
 */
package dev.cosmoscassandra.emulator;
