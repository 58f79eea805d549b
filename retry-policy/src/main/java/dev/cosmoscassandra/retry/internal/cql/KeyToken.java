package dev.cosmoscassandra.retry.internal.cql;

import com.datastax.oss.driver.api.core.type.DataType;
import com.datastax.oss.driver.api.core.type.DataTypes;
import com.datastax.oss.driver.shaded.guava.common.hash.Hasher;
import com.datastax.oss.driver.shaded.guava.common.hash.Hashing;
import dev.cosmoscassandra.retry.internal.budget.Placement;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Places a partition key on the service's ring. The service does not document its token function.
 * This one reproduces the tokens that it has published, for a key of one int or one text. It steers
 * only the pace, so nothing is lost if it is wrong.
 */
final class KeyToken {
  private KeyToken() {}

  /** {@code type} is that of the key's first column, if it is known. */
  @SuppressWarnings("BetaApi") // the driver's own copy of Guava
  static Placement of(List<ByteBuffer> key, @Nullable DataType type) {
    ByteBuffer value = key.get(0).duplicate();
    Hasher hasher = Hashing.murmur3_128().newHasher();
    if (key.size() == 1 && DataTypes.INT.equals(type) && value.remaining() == Integer.BYTES) {
      hasher.putByte((byte) 0x0B).putInt(value.getInt());
    } else if (key.size() == 1 && DataTypes.TEXT.equals(type)) {
      hasher.putByte((byte) 0x08).putBytes(value).putByte((byte) 0xFF);
    } else {
      return Placement.ofHash(hasher.putInt(key.hashCode()).hash().asLong());
    }
    ByteBuffer hash = ByteBuffer.wrap(hasher.hash().asBytes()).order(ByteOrder.LITTLE_ENDIAN);
    return Placement.ofKey((hash.getLong(8) << 2 | hash.getLong(0) >>> 62) ^ Long.MIN_VALUE);
  }

  /** For a request that names no partition. */
  static Placement anywhere() {
    return Placement.ofHash(ThreadLocalRandom.current().nextLong());
  }
}
