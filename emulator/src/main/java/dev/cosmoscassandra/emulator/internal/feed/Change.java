package dev.cosmoscassandra.emulator.internal.feed;

import org.apache.cassandra.db.Clustering;

/** Says that a row was written. The row itself is read from the table. */
final class Change {
  final LoggedPartition partition;
  final Clustering<?> clustering;

  /** Microseconds since the epoch, raised where needed to grow with each change to the table. */
  final long position;

  /** Set once a later change to the same row is in the log. */
  volatile boolean superseded;

  Change(LoggedPartition partition, Clustering<?> clustering, long position) {
    this.partition = partition;
    this.clustering = clustering;
    this.position = position;
  }
}
