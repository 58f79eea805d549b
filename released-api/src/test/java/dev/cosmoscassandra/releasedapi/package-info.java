/** Holds each published module to the list of what it has released. */
package dev.cosmoscassandra.releasedapi;
