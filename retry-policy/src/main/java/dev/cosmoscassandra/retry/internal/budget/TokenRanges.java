package dev.cosmoscassandra.retry.internal.budget;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A table's ring, cut into equal ranges that each have a budget. Immutable.
 *
 * <p>A position from 0 to 1 is a place on the ring. Positions from 1 to 2 form one more range,
 * which stands for the whole table, and takes the requests whose partition cannot be told.
 */
public final class TokenRanges implements Serializable {
  /** The count of physical partitions where the service does not give it. */
  public static final int UNKNOWN = 0;

  /**
   * Scans then get this many budgets, so that tasks in different parts of the ring are independent.
   */
  private static final int RANGES_OF_UNKNOWN_RING = 16;

  private static final long serialVersionUID = 1;

  private final int partitions;

  private TokenRanges(int partitions) {
    this.partitions = partitions;
  }

  /**
   * A range for each partition. New tables are cut so, but splits can be uneven. Ranges then share
   * partitions, and their capacities find that out.
   */
  public static TokenRanges of(int partitions) {
    return new TokenRanges(partitions);
  }

  /** The count that the service gave, or {@link #UNKNOWN}. */
  public int partitions() {
    return partitions;
  }

  /** How many lie on the ring. */
  public int onRing() {
    return partitions == UNKNOWN ? RANGES_OF_UNKNOWN_RING : partitions;
  }

  public int size() {
    return partitions == 1 ? 1 : onRing() + 1;
  }

  public double start(int range) {
    return (double) range / onRing();
  }

  public double width(int range) {
    return range < onRing() ? 1.0 / onRing() : 1;
  }

  public int indexOf(double position) {
    return Math.min(size() - 1, (int) (position * onRing()));
  }

  public double positionOf(Placement placement) {
    double fraction = placement.fraction();
    return partitions == 1 || placement.isOnRing(partitions != UNKNOWN) ? fraction : 1 + fraction;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TokenRanges && partitions == ((TokenRanges) other).partitions;
  }

  @Override
  public int hashCode() {
    return partitions;
  }
}
