/**
 * What an application knows of a table's capacity, and how it is shared among the application's
 * JVMs. It is pure arithmetic on seconds and RU, so that a simulation can drive it in virtual time.
 * Start at {@code CapacityEstimate}.
 */
package dev.cosmoscassandra.retry.internal.budget;
