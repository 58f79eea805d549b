/**
 * The adapters that reach into the connector's and Spark's internals, so that every connection is
 * decided by its settings and stays with that decision.
 */
package dev.cosmoscassandra.connection.internal.connector;
