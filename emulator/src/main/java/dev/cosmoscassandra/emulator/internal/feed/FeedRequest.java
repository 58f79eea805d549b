package dev.cosmoscassandra.emulator.internal.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.HashMap;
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
    @Nullable FeedRange range,
    @Nullable ByteBuffer token) {
  public static final long NOW = Long.MIN_VALUE;

  static final String PARTITIONS = "emulator-feed-partitions";
  private static final String PAGE = "emulator-feed-page";
  private static final String RANGE = "emulator-feed-range";
  private static final String TOKEN = "emulator-feed-token";

  /** The payload that asks for a table's ranges instead of a page. */
  public static Map<String, ByteBuffer> forRanges(int partitions) {
    return Map.of(PARTITIONS, ByteBuffer.allocate(Integer.BYTES).putInt(0, partitions));
  }

  public Map<String, ByteBuffer> toPayload() {
    Map<String, ByteBuffer> payload = new HashMap<>();
    payload.put(
        PAGE,
        ByteBuffer.allocate(Long.BYTES + 2 * Integer.BYTES)
            .putLong(startMillis)
            .putInt(rows)
            .putInt(percentage)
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
            range == null ? null : FeedRange.parse(UTF_8.decode(range).toString()),
            payload.get(TOKEN));
  }
}
