package dev.cosmoscassandra.spark.internal.changefeed;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** A place in one range of the feed. */
final class RangeCursor implements Serializable {
  private static final long serialVersionUID = 1;

  /** The service's opaque text, or null for the whole table. */
  final @Nullable String range;

  /** The paging state in Base64, or null before the first page. */
  final @Nullable String token;

  RangeCursor(@Nullable String range, @Nullable String token) {
    this.range = range;
    this.token = token;
  }

  @Nullable ByteBuffer pagingState() {
    return token == null ? null : ByteBuffer.wrap(Base64.getDecoder().decode(token));
  }

  RangeCursor beforeFirstPage() {
    return new RangeCursor(range, null);
  }

  RangeCursor at(ByteBuffer pagingState) {
    byte[] bytes = new byte[pagingState.remaining()];
    pagingState.duplicate().get(bytes);
    return new RangeCursor(range, Base64.getEncoder().encodeToString(bytes));
  }
}
