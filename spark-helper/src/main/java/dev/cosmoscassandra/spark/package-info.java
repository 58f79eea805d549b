/**
 * The Spark plugin: the one setting that makes the Spark Cassandra Connector work well on Cosmos.
 */
package dev.cosmoscassandra.spark;
