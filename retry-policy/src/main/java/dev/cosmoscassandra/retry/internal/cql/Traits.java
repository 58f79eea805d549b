package dev.cosmoscassandra.retry.internal.cql;

import dev.cosmoscassandra.retry.internal.TableName;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;

/** What pacing and retrying need to know about one request. */
public final class Traits {
  /** Those of a PREPARE. */
  public static final Traits PREPARE = new Traits(TableName.METADATA, Effect.READ);

  /** What sending the request a second time would do. */
  public enum Effect {
    READ,
    /** A write that may be applied twice. */
    REPEATABLE,
    /** A write that must not be, within one partition: a throttle leaves all of it unapplied. */
    ONCE,
    /** A write that must not be, and that a throttle may have cut short between partitions. */
    ONCE_ACROSS_PARTITIONS
  }

  private final TableName table;
  private final Effect effect;
  private final boolean changeFeed;
  private final int statements;
  private final int keyHash;
  private final List<List<ByteBuffer>> rows;

  public Traits(TableName table, Effect effect) {
    this(table, effect, false, 1, 0, Collections.emptyList());
  }

  Traits(
      TableName table,
      Effect effect,
      boolean changeFeed,
      int statements,
      int keyHash,
      List<List<ByteBuffer>> rows) {
    this.table = table;
    this.effect = effect;
    this.changeFeed = changeFeed;
    this.statements = statements;
    this.keyHash = keyHash;
    this.rows = rows;
  }

  public TableName table() {
    return table;
  }

  public Effect effect() {
    return effect;
  }

  public boolean isRead() {
    return effect == Effect.READ;
  }

  public boolean isChangeFeed() {
    return changeFeed;
  }

  public int statements() {
    return statements;
  }

  /** A hash of the partition key, or 0 if it is unknown. */
  public int keyHash() {
    return keyHash;
  }

  /** The primary keys that it writes, as far as they are known and their order matters. */
  public List<List<ByteBuffer>> rows() {
    return rows;
  }
}
