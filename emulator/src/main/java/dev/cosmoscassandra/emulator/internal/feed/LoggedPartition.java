package dev.cosmoscassandra.emulator.internal.feed;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.cassandra.db.Clustering;
import org.apache.cassandra.db.DecoratedKey;
import org.apache.cassandra.utils.ByteBufferUtil;
import org.jspecify.annotations.Nullable;

/** A partition key, with the latest change to each of its rows. The log's lock guards those. */
final class LoggedPartition {
  private final byte[] key;
  private final long token;

  /** The static row, or the only row where the table has no clustering columns. */
  private @Nullable Change unclustered;

  // Sorted, because different bytes can name one row: the decimals 1.0 and 1.00 do.
  private @Nullable Map<Clustering<?>, Change> clustered;

  LoggedPartition(DecoratedKey key) {
    this.key = ByteBufferUtil.getArray(key.getKey());
    token = key.getToken().getLongValue();
  }

  ByteBuffer key() {
    return ByteBuffer.wrap(key);
  }

  long token() {
    return token;
  }

  /** Makes a change its row's latest, and returns the one that was. */
  @Nullable Change put(Change change, Comparator<Clustering<?>> order) {
    if (change.clustering.size() == 0) {
      Change previous = unclustered;
      unclustered = change;
      return previous;
    }
    if (clustered == null) {
      clustered = new TreeMap<>(order);
    }
    return clustered.put(change.clustering, change);
  }

  List<Clustering<?>> clusterings() {
    return clustered == null ? List.of() : List.copyOf(clustered.keySet());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LoggedPartition that
        && token == that.token
        && Arrays.equals(key, that.key);
  }

  @Override
  public int hashCode() {
    return Long.hashCode(token);
  }
}
