/** Spark programs for {@code examples/run}. They use only the connector and our public API. */
package dev.cosmoscassandra.examples;
