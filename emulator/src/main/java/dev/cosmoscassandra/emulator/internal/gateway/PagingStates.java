package dev.cosmoscassandra.emulator.internal.gateway;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Reads Cassandra's paging states, which start with the partition key of the last row sent. */
final class PagingStates {
  private PagingStates() {}

  /** Null if the state names no key, or is not one of Cassandra's. */
  static @Nullable ByteBuffer lastKey(@Nullable ByteBuffer state) {
    if (state == null || !state.hasRemaining()) {
      return null;
    }
    // The key follows its length, whose leading one bits count the length's further bytes.
    ByteBuffer bytes = state.duplicate();
    int first = bytes.get() & 0xff;
    int further = Integer.numberOfLeadingZeros(~first & 0xff) - (Integer.SIZE - Byte.SIZE);
    if (further > 2 || further > bytes.remaining()) {
      return null;
    }
    int length = first & (0xff >> further);
    for (int i = 0; i < further; i++) {
      length = (length << Byte.SIZE) | (bytes.get() & 0xff);
    }
    return length == 0 || length > bytes.remaining() ? null : bytes.slice(bytes.position(), length);
  }
}
