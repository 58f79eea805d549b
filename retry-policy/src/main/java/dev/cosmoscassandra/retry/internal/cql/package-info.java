/** Reads just enough of a statement to know its table and whether it may be sent twice. */
package dev.cosmoscassandra.retry.internal.cql;
