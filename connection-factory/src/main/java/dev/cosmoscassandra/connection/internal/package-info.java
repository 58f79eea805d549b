/** From the connector's configuration to a session. Nothing here or below is a promise to users. */
package dev.cosmoscassandra.connection.internal;
