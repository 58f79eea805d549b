package dev.cosmoscassandra.emulator.internal.meter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** How physical partitions divide the ring: one contiguous range each, in ascending order. */
public record Layout(List<KeyRange> ranges) {
  public static Layout even(int partitions) {
    double[] widths = new double[partitions];
    Arrays.fill(widths, 1);
    return of(widths);
  }

  /** Partitions with these relative widths. */
  public static Layout of(double... widths) {
    double total = Arrays.stream(widths).sum();
    List<KeyRange> ranges = new ArrayList<>();
    double covered = 0;
    long first = Long.MIN_VALUE;
    for (int i = 0; i < widths.length - 1; i++) {
      covered += widths[i];
      long next = (long) ((covered / total - 0.5) * 0x1p64);
      ranges.add(new KeyRange(first, next - 1));
      first = next;
    }
    ranges.add(new KeyRange(first, Long.MAX_VALUE));
    return new Layout(List.copyOf(ranges));
  }

  /** The index of the partition that holds a position. */
  int indexOf(long position) {
    int low = 0;
    int high = ranges.size() - 1;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (ranges.get(middle).last() < position) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
