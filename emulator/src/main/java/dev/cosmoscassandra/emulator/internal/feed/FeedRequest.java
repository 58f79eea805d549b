package dev.cosmoscassandra.emulator.internal.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cosmoscassandra.emulator.internal.meter.KeyRange;
import dev.cosmoscassandra.emulator.internal.meter.Placement;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A request for a page of the feed. It travels as the custom payload of a plain SELECT, which names
 * the table and the columns.
 *
 * @param startMillis the start time, or {@link #NOW}; a token overrides it
 * @param rows the most rows to return; zero asks only for the columns and the token
 * @param percentage how much of what is there, within {@code rows}, to return; one row at least
 */
public record FeedRequest(
    long startMillis,
    int rows,
    int percentage,
    Placement placement,
    @Nullable FeedRange range,
    @Nullable ByteBuffer token) {
  public static final long NOW = Long.MIN_VALUE;

  private static final String PARTITIONS = "emulator-feed-partitions";
  private static final String PAGE = "emulator-feed-page";
  private static final String RANGE = "emulator-feed-range";
  private static final String TOKEN = "emulator-feed-token";

  /** The payload that asks for a table's ranges instead of a page. */
  public static Map<String, ByteBuffer> forRanges(List<KeyRange> partitions) {
    ByteBuffer ends = ByteBuffer.allocate(2 * Long.BYTES * partitions.size());
    partitions.forEach(keys -> ends.putLong(keys.first()).putLong(keys.last()));
    return Map.of(PARTITIONS, ends.flip());
  }

  /** What was given to {@link #forRanges}; empty if the payload is another. */
  static List<KeyRange> partitionsIn(Map<String, ByteBuffer> payload) {
    List<KeyRange> partitions = new ArrayList<>();
    ByteBuffer ends = payload.get(PARTITIONS);
    while (ends != null && ends.hasRemaining()) {
      partitions.add(new KeyRange(ends.getLong(), ends.getLong()));
    }
    return partitions;
  }

  public Map<String, ByteBuffer> toPayload() {
    Map<String, ByteBuffer> payload = new HashMap<>();
    payload.put(
        PAGE,
        ByteBuffer.allocate(2 * Long.BYTES + 2 * Integer.BYTES)
            .putLong(startMillis)
            .putInt(rows)
            .putInt(percentage)
            .putLong(placement.secret())
            .flip());
    if (range != null) {
      payload.put(RANGE, UTF_8.encode(range.json()));
    }
    if (token != null) {
      payload.put(TOKEN, token);
    }
    return payload;
  }

  static @Nullable FeedRequest in(Map<String, ByteBuffer> payload) {
    ByteBuffer page = payload.get(PAGE);
    ByteBuffer range = payload.get(RANGE);
    return page == null
        ? null
        : new FeedRequest(
            page.getLong(),
            page.getInt(),
            page.getInt(),
            new Placement(page.getLong()),
            range == null ? null : FeedRange.parse(UTF_8.decode(range).toString()),
            payload.get(TOKEN));
  }
}
