package dev.cosmoscassandra.emulator.internal.feed;

import java.util.concurrent.atomic.AtomicReference;
import org.apache.cassandra.db.commitlog.CommitLogPosition;
import org.apache.cassandra.db.memtable.Memtable;
import org.apache.cassandra.db.memtable.SkipListMemtable;
import org.apache.cassandra.db.partitions.PartitionUpdate;
import org.apache.cassandra.index.transactions.UpdateTransaction;
import org.apache.cassandra.schema.SchemaConstants;
import org.apache.cassandra.schema.TableMetadataRef;
import org.apache.cassandra.utils.concurrent.OpOrder;

/** Cassandra's usual memtable, which also logs each write. Every form of write ends up here. */
public final class FeedMemtable extends SkipListMemtable {
  /** Cassandra finds this field by name, through {@code cassandra.yaml}. */
  public static final Memtable.Factory FACTORY =
      (bound, table, owner) ->
          SchemaConstants.isSystemKeyspace(table.keyspace) || table.get().isIndex()
              ? SkipListMemtable.FACTORY.create(bound, table, owner)
              : new FeedMemtable(bound, table, owner);

  private final ChangeLog log;

  private FeedMemtable(
      AtomicReference<CommitLogPosition> bound, TableMetadataRef table, Memtable.Owner owner) {
    super(bound, table, owner);
    log = ChangeLog.of(owner);
  }

  @Override
  public long put(PartitionUpdate update, UpdateTransaction indexer, OpOrder.Group group) {
    OpOrder.Group write = log.startWrite();
    try {
      long result = super.put(update, indexer, group);
      // Only now, or a reader could pass the change before its row is readable.
      log.record(update);
      return result;
    } finally {
      write.close();
    }
  }
}
