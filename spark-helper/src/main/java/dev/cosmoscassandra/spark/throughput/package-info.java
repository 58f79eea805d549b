/**
 * Creates keyspaces and tables with throughput, changes it, and raises it for a block of work.
 * Start at {@link dev.cosmoscassandra.spark.throughput.CosmosThroughput}.
 */
package dev.cosmoscassandra.spark.throughput;
