/** The Apache Cassandra that stores the data: a child JVM or a container, one for each JVM. */
package dev.cosmoscassandra.emulator.internal.backend;
