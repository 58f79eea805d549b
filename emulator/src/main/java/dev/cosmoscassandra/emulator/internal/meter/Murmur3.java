package dev.cosmoscassandra.emulator.internal.meter;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The reference MurmurHash3 x64 128. Cassandra's variant differs: it sign-extends the tail. */
record Murmur3(long h1, long h2) {
  private static final long C1 = 0x87c37b91114253d5L;
  private static final long C2 = 0x4cf5ad432745937fL;

  static Murmur3 of(ByteBuffer bytes, long seed) {
    ByteBuffer input = bytes.duplicate().order(ByteOrder.LITTLE_ENDIAN);
    long h1 = seed;
    long h2 = seed;
    while (input.remaining() >= 2 * Long.BYTES) {
      h1 = (Long.rotateLeft(h1 ^ mixFirst(input.getLong()), 27) + h2) * 5 + 0x52dce729;
      h2 = (Long.rotateLeft(h2 ^ mixSecond(input.getLong()), 31) + h1) * 5 + 0x38495ab5;
    }
    h1 ^= mixFirst(tail(input)) ^ bytes.remaining();
    h2 ^= mixSecond(tail(input)) ^ bytes.remaining();
    h1 += h2;
    h2 += h1;
    h1 = avalanche(h1);
    h2 = avalanche(h2);
    h1 += h2;
    return new Murmur3(h1, h2 + h1);
  }

  /** Makes every bit of the result depend on every bit of the value. */
  static long avalanche(long value) {
    long mixed = (value ^ (value >>> 33)) * 0xff51afd7ed558ccdL;
    mixed = (mixed ^ (mixed >>> 33)) * 0xc4ceb9fe1a85ec53L;
    return mixed ^ (mixed >>> 33);
  }

  /** Reads up to eight bytes as a little-endian number. */
  private static long tail(ByteBuffer input) {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE && input.hasRemaining(); shift += Byte.SIZE) {
      value |= (input.get() & 0xffL) << shift;
    }
    return value;
  }

  private static long mixFirst(long block) {
    return Long.rotateLeft(block * C1, 31) * C2;
  }

  private static long mixSecond(long block) {
    return Long.rotateLeft(block * C2, 33) * C1;
  }
}
