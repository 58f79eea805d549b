package dev.cosmoscassandra.emulator.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.datastax.oss.protocol.internal.request.query.QueryOptions;
import dev.cosmoscassandra.emulator.internal.cql.Statement;
import dev.cosmoscassandra.emulator.internal.cql.Statement.Feed;
import dev.cosmoscassandra.emulator.internal.cql.TableName;
import dev.cosmoscassandra.emulator.internal.feed.FeedRange;
import dev.cosmoscassandra.emulator.internal.feed.FeedRequest;
import dev.cosmoscassandra.emulator.internal.meter.KeyRange;
import dev.cosmoscassandra.emulator.internal.meter.Placement;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The values in a feed statement's conditions, whether literal or bound. */
record FeedArguments(Feed feed, QueryOptions options) {
  private static final int DEFAULT_PAGE_ROWS = 5_000;
  private static final DateTimeFormatter TIME =
      new DateTimeFormatterBuilder()
          .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
          .optionalStart()
          .appendOffsetId()
          .toFormatter(Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT)
          .withZone(ZoneOffset.UTC);

  /** The table whose ranges are asked for. */
  TableName table() throws InvalidFeedException {
    return new TableName(text(Feed.KEYSPACE_NAME), text(Feed.TABLE_NAME));
  }

  FeedRequest request(boolean withoutRows, FeedPageSizes sizes, Placement placement)
      throws InvalidFeedException {
    FeedRange range = range();
    if (withoutRows) {
      return new FeedRequest(startMillis(), 0, 0, placement, range, options.pagingState);
    }
    return new FeedRequest(
        startMillis(),
        sizes.mostRows(options.pageSize > 0 ? options.pageSize : DEFAULT_PAGE_ROWS),
        sizes.nextPercentage(feed.table(), range),
        placement,
        range,
        options.pagingState);
  }

  KeyRange payingKeys() {
    try {
      FeedRange range = range();
      return range == null ? KeyRange.ALL : range.keys();
    } catch (InvalidFeedException e) {
      return KeyRange.ALL; // The client hears of it when the request is served.
    }
  }

  private @Nullable FeedRange range() throws InvalidFeedException {
    if (!feed.conditions().containsKey(Feed.RANGE)) {
      return null;
    }
    FeedRange range = FeedRange.parse(text(Feed.RANGE));
    if (range == null) {
      throw invalid(Feed.RANGE, "a range from system_cosmos.feedranges");
    }
    return range;
  }

  private long startMillis() throws InvalidFeedException {
    if (feed.conditions().containsKey(Feed.FROM_START)) {
      return switch (text(Feed.FROM_START)) {
        case "true", "\1" -> 0;
        case "false", "\0" -> FeedRequest.NOW;
        default -> throw invalid(Feed.FROM_START, "true or false");
      };
    }
    // A simple statement's values have no types. No text starts as a plausible timestamp does.
    ByteBuffer value = value(Feed.START_TIME);
    if (value.remaining() == Long.BYTES && value.get(value.position()) <= 0) {
      return Math.max(0, value.getLong());
    }
    try {
      return TIME.parse(text(Feed.START_TIME).replace(' ', 'T'), Instant::from).toEpochMilli();
    } catch (DateTimeException | ArithmeticException e) {
      throw invalid(
          Feed.START_TIME, "a time such as 2024-05-01 12:00:00 or 2024-05-01T12:00:00.000Z");
    }
  }

  private String text(String name) throws InvalidFeedException {
    return UTF_8.decode(value(name)).toString();
  }

  private ByteBuffer value(String name) throws InvalidFeedException {
    Statement.Term term = feed.conditions().get(name);
    if (term != null && term.isLiteral()) {
      return UTF_8.encode(term.text());
    }
    ByteBuffer value = term == null ? null : Inspector.boundValue(term, options);
    if (value == null) {
      throw new InvalidFeedException("Cannot read the change feed: " + name + " has no value.");
    }
    return value.duplicate();
  }

  private InvalidFeedException invalid(String name, String allowed) throws InvalidFeedException {
    return new InvalidFeedException(
        "Cannot set " + name + " to " + text(name) + ": it takes " + allowed + ".");
  }
}
