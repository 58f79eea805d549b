package dev.cosmoscassandra.emulator.internal.meter;

/** Positions on the ring, both ends included. {@link Placement} gives a key its position. */
public record KeyRange(long first, long last) {
  public static final KeyRange ALL = new KeyRange(Long.MIN_VALUE, Long.MAX_VALUE);

  static KeyRange at(long position) {
    return new KeyRange(position, position);
  }

  public boolean isOneKey() {
    return first == last;
  }

  public boolean contains(long position) {
    return first <= position && position <= last;
  }

  /** The number of positions. */
  double width() {
    long difference = last - first;
    return (difference < 0 ? difference + 0x1p64 : difference) + 1;
  }
}
