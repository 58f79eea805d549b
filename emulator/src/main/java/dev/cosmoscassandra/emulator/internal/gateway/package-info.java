/**
 * The server that clients talk to. Each gateway runs wholly on one event loop, which is why nothing
 * here takes a lock.
 */
package dev.cosmoscassandra.emulator.internal.gateway;
