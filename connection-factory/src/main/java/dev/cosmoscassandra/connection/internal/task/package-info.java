/** Ties each request to the Spark task that made it: its settings, its cap and its cancellation. */
package dev.cosmoscassandra.connection.internal.task;
