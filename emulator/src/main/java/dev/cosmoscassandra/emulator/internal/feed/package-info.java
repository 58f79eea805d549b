/**
 * The change feed, kept inside Cassandra's JVM, where every applied write can be seen. The gateway
 * uses only {@code FeedRange} and {@code FeedRequest}: the rest links against Cassandra.
 *
 * <p>{@code CassandraProcess} lists each class of this package, to copy it to the child.
 */
package dev.cosmoscassandra.emulator.internal.feed;
