/**
 * Reads a statement for its table, for the rows that it touches, and for whether it may be sent
 * twice.
 */
package dev.cosmoscassandra.retry.internal.cql;
