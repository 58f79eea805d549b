package dev.cosmoscassandra.emulator.internal.feed;

import dev.cosmoscassandra.emulator.internal.meter.KeyRange;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Part of one table's feed. It names ring positions and not a partition, so it outlives a split.
 */
public record FeedRange(UUID log, KeyRange keys) {
  // The apostrophe catches a client that pastes a range into CQL without quoting it.
  private static final String JSON =
      "{\"v\":1,\"note\":\"don't parse\",\"log\":\"%s\",\"min\":\"%s\",\"max\":\"%s\"}";
  private static final Pattern PATTERN =
      Pattern.compile(Pattern.quote(JSON).replace("%s", "\\E([-0-9a-f]+)\\Q"));

  /** Null unless the text is a range. */
  public static @Nullable FeedRange parse(String json) {
    Matcher parts = PATTERN.matcher(json);
    if (!parts.matches()) {
      return null;
    }
    try {
      KeyRange keys = new KeyRange(Long.parseLong(parts.group(2)), Long.parseLong(parts.group(3)));

      return keys.first() < keys.last()
          ? new FeedRange(UUID.fromString(parts.group(1)), keys)
          : null;
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  String json() {
    return JSON.formatted(log, keys.first(), keys.last());
  }
}
