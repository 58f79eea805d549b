package dev.cosmoscassandra.emulator.internal.feed;

import dev.cosmoscassandra.emulator.internal.meter.KeyRange;
import java.math.BigInteger;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Part of one table's feed. It names key hashes and not a partition, so it outlives a split. */
public record FeedRange(UUID log, KeyRange keys) {
  // The apostrophe catches a client that pastes a range into CQL without quoting it.
  private static final String JSON =
      "{\"v\":1,\"note\":\"don't parse\",\"log\":\"%s\",\"min\":\"%s\",\"max\":\"%s\"}";
  private static final Pattern PATTERN =
      Pattern.compile(Pattern.quote(JSON).replace("%s", "\\E([-0-9a-f]+)\\Q"));

  /** Far more than the meter's rounding of a hash, and far less than any partition. */
  private static final long MARGIN = 1 << 16;

  static FeedRange ofPartition(UUID log, int index, int partitions) {
    // The last partition's end wraps round to the greatest hash.
    return new FeedRange(
        log, new KeyRange(start(index, partitions), start(index + 1, partitions) - 1));
  }

  /** Null unless the text is a range. */
  public static @Nullable FeedRange parse(String json) {
    Matcher parts = PATTERN.matcher(json);
    if (!parts.matches()) {
      return null;
    }
    try {
      KeyRange keys = new KeyRange(Long.parseLong(parts.group(2)), Long.parseLong(parts.group(3)));
      boolean wide = keys.first() < keys.last() && keys.last() / 2 - keys.first() / 2 > MARGIN;
      return wide ? new FeedRange(UUID.fromString(parts.group(1)), keys) : null;
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  /** The keys that pay for a page: without the edges, which could round into a neighbour. */
  public KeyRange payingKeys() {
    return new KeyRange(keys.first() + MARGIN, keys.last() - MARGIN);
  }

  String json() {
    return JSON.formatted(log, keys.first(), keys.last());
  }

  private static long start(int index, int partitions) {
    return Long.MIN_VALUE
        + BigInteger.valueOf(index)
            .shiftLeft(Long.SIZE)
            .divide(BigInteger.valueOf(partitions))
            .longValue();
  }
}
