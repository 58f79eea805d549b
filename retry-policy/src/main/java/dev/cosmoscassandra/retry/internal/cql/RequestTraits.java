package dev.cosmoscassandra.retry.internal.cql;

import dev.cosmoscassandra.retry.internal.TableName;
import java.util.Collections;
import java.util.List;

/** What pacing, ordering and retrying need to know about one request. */
public final class RequestTraits {
  /** Those of a PREPARE, or of one of the driver's schema queries. */
  public static final RequestTraits METADATA_READ = read(TableName.METADATA, false, 0, 0);

  private final TableName table;
  private final Repeatability repeatability;
  private final boolean changeFeed;
  private final boolean spansPartitions;
  private final int keyHash;
  private final long bytes;
  private final List<List<Object>> scopes;

  private RequestTraits(
      TableName table,
      Repeatability repeatability,
      boolean changeFeed,
      boolean spansPartitions,
      int keyHash,
      long bytes,
      List<List<Object>> scopes) {
    this.table = table;
    this.repeatability = repeatability;
    this.changeFeed = changeFeed;
    this.spansPartitions = spansPartitions;
    this.keyHash = keyHash;
    this.bytes = bytes;
    this.scopes = scopes;
  }

  static RequestTraits read(TableName table, boolean changeFeed, int keyHash, long bytes) {
    return new RequestTraits(
        table, Repeatability.READ, changeFeed, false, keyHash, bytes, Collections.emptyList());
  }

  static RequestTraits write(
      TableName table,
      Repeatability repeatability,
      boolean spansPartitions,
      int keyHash,
      long bytes,
      List<List<Object>> scopes) {
    return new RequestTraits(table, repeatability, false, spansPartitions, keyHash, bytes, scopes);
  }

  public TableName table() {
    return table;
  }

  public Repeatability repeatability() {
    return repeatability;
  }

  public boolean isRead() {
    return repeatability == Repeatability.READ;
  }

  public boolean isChangeFeed() {
    return changeFeed;
  }

  /** Whether it may write to several partitions, between which a throttle could cut it short. */
  public boolean spansPartitions() {
    return spansPartitions;
  }

  public int statements() {
    return Math.max(1, scopes.size());
  }

  /** A hash of the partition key, or 0 if it is unknown. */
  public int keyHash() {
    return keyHash;
  }

  /** The size of its values. */
  public long bytes() {
    return bytes;
  }

  /**
   * What each of its statements may change, as a path: keyspace, table, partition key, and then
   * each clustering value. Two statements overlap if one's path starts with the other's. A path
   * that ends in an object of its own overlaps only wider ones.
   */
  public List<List<Object>> scopes() {
    return scopes;
  }
}
