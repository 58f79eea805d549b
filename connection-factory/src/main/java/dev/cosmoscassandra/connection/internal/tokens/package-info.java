/** Keeps the connector from relying on the driver's tokens, which are not an account's. */
package dev.cosmoscassandra.connection.internal.tokens;
