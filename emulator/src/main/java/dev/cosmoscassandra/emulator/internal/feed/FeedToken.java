package dev.cosmoscassandra.emulator.internal.feed;

import dev.cosmoscassandra.emulator.internal.meter.KeyRange;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.apache.cassandra.service.pager.PagingState;
import org.apache.cassandra.transport.ProtocolException;
import org.apache.cassandra.transport.ProtocolVersion;
import org.jspecify.annotations.Nullable;

/** The first position that a reader has not passed. It poses as a paging state's partition key. */
record FeedToken(FeedRange range, long position) {
  private static final byte VERSION = 1;
  private static final int BYTES = 1 + 5 * Long.BYTES;

  /** Null unless the paging state is a feed's. */
  static @Nullable FeedToken parse(ByteBuffer pagingState) {
    ByteBuffer bytes;
    try {
      PagingState state = PagingState.deserialize(pagingState, ProtocolVersion.V4);
      bytes = state == null ? null : state.partitionKey;
    } catch (ProtocolException | IndexOutOfBoundsException e) {
      return null;
    }
    if (bytes == null || bytes.remaining() != BYTES || bytes.get() != VERSION) {
      return null;
    }
    UUID log = new UUID(bytes.getLong(), bytes.getLong());
    KeyRange keys = new KeyRange(bytes.getLong(), bytes.getLong());
    return new FeedToken(new FeedRange(log, keys), bytes.getLong());
  }

  PagingState toPagingState() {
    ByteBuffer bytes =
        ByteBuffer.allocate(BYTES)
            .put(VERSION)
            .putLong(range.log().getMostSignificantBits())
            .putLong(range.log().getLeastSignificantBits())
            .putLong(range.keys().first())
            .putLong(range.keys().last())
            .putLong(position);
    return new PagingState(bytes.flip(), null, 0, 0);
  }
}
