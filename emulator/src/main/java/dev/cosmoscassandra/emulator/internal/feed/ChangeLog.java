package dev.cosmoscassandra.emulator.internal.feed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.WeakHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongPredicate;
import org.apache.cassandra.db.ArrayClustering;
import org.apache.cassandra.db.Clustering;
import org.apache.cassandra.db.ClusteringComparator;
import org.apache.cassandra.db.memtable.Memtable;
import org.apache.cassandra.db.partitions.PartitionUpdate;
import org.apache.cassandra.db.rows.Row;
import org.apache.cassandra.utils.ByteBufferUtil;
import org.apache.cassandra.utils.concurrent.OpOrder;

/** The keys of one table's rows, in the order of their latest writes. Thread-safe. */
final class ChangeLog {
  /** The most entries that a reader looks at while it keeps writers waiting. */
  private static final int LONGEST_SCAN = 20_000;

  // By the table's store, which outlives TRUNCATE and ALTER but not DROP.
  private static final Map<Memtable.Owner, ChangeLog> LOGS = new WeakHashMap<>();

  private final UUID id = UUID.randomUUID();
  private final OpOrder writes = new OpOrder();
  private final Map<LoggedPartition, LoggedPartition> partitions = new HashMap<>();
  private final List<Change> changes = new ArrayList<>();
  private int superseded;
  private long end;

  // Follows the table's, which changes when a type in the key gains a field.
  private ClusteringComparator comparator = new ClusteringComparator();
  private final Comparator<Clustering<?>> order = (a, b) -> comparator.compare(a, b);

  static ChangeLog of(Memtable.Owner store) {
    synchronized (LOGS) {
      return LOGS.computeIfAbsent(store, unused -> new ChangeLog());
    }
  }

  static long positionAt(long epochMillis) {
    return TimeUnit.MILLISECONDS.toMicros(epochMillis);
  }

  UUID id() {
    return id;
  }

  /** A position after every change so far, and not after any to come. */
  synchronized long end() {
    return end;
  }

  /** To be held from before a write is readable until it is recorded. It never blocks. */
  OpOrder.Group startWrite() {
    return writes.start();
  }

  /** Waits until every write that was readable before this call is recorded. */
  void awaitWrites() {
    writes.awaitNewBarrier();
  }

  void record(PartitionUpdate update) {
    List<Clustering<?>> written = new ArrayList<>(1);
    for (Row row : update) {
      // What is left out only deletes its row.
      if (!row.primaryKeyLivenessInfo().isEmpty() || row.columnCount() > 0) {
        written.add(copy(row.clustering()));
      }
    }
    if (written.isEmpty() && update.staticRow().isEmpty()) {
      return;
    }
    LoggedPartition key = new LoggedPartition(update.partitionKey());
    long now = positionAt(System.currentTimeMillis());
    synchronized (this) {
      comparator = update.metadata().comparator;
      LoggedPartition partition = partitions.computeIfAbsent(key, first -> first);
      if (written.isEmpty()) {
        // A write to static columns alone changes every row of its partition.
        written.add(Clustering.STATIC_CLUSTERING);
        written.addAll(partition.clusterings());
      }
      end = Math.max(end, now);
      for (Clustering<?> clustering : written) {
        append(new Change(partition, clustering, end++));
      }
    }
  }

  /**
   * Adds to {@code found} up to {@code limit} current changes to keys with these tokens, from
   * position {@code from} and before {@code to}. Returns the position at which to go on.
   */
  synchronized long scan(LongPredicate tokens, long from, long to, int limit, List<Change> found) {
    int first = indexOf(from);
    for (int i = first; i < changes.size() && changes.get(i).position < to; i++) {
      Change change = changes.get(i);
      if (found.size() == limit || i - first == LONGEST_SCAN) {
        return change.position;
      } else if (!change.superseded && tokens.test(change.partition.token())) {
        found.add(change);
      }
    }
    return to;
  }

  private void append(Change change) {
    changes.add(change);
    Change previous = change.partition.put(change, order);
    if (previous != null) {
      previous.superseded = true;
      if (++superseded > changes.size() / 2) {
        changes.removeIf(each -> each.superseded);
        superseded = 0;
      }
    }
  }

  /** The index of the first change at or after a position. */
  private int indexOf(long position) {
    int low = 0;
    int high = changes.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (changes.get(middle).position < position) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  // The original may hold on to a larger buffer.
  private static Clustering<?> copy(Clustering<?> clustering) {
    if (clustering.size() == 0) {
      return Clustering.EMPTY;
    }
    byte[][] values = new byte[clustering.size()][];
    Arrays.setAll(
        values,
        i -> clustering.get(i) == null ? null : ByteBufferUtil.getArray(clustering.bufferAt(i)));
    return new ArrayClustering(values);
  }
}
