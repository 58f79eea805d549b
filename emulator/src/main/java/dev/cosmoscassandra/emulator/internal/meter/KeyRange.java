package dev.cosmoscassandra.emulator.internal.meter;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.SplittableRandom;

/** The hashes, both ends included, of the partition keys that a statement may touch. */
public record KeyRange(long first, long last) {
  public static final KeyRange ALL = new KeyRange(Long.MIN_VALUE, Long.MAX_VALUE);

  /** A token range. One that wraps around is taken to run to the end of the ring. */
  public static KeyRange ofTokens(long lower, long upper) {
    return new KeyRange(lower, upper < lower ? Long.MAX_VALUE : upper);
  }

  /** One partition key: FNV-1a over its components, then mixed so that the high bits vary too. */
  public static KeyRange ofKey(List<ByteBuffer> components) {
    long hash = 0xcbf29ce484222325L;
    for (ByteBuffer component : components) {
      for (int i = component.position(); i < component.limit(); i++) {
        hash = (hash ^ (component.get(i) & 0xff)) * 0x100000001b3L;
      }
      hash = hash * 31 + component.remaining();
    }
    long mixed = new SplittableRandom(hash).nextLong();
    return new KeyRange(mixed, mixed);
  }

  public boolean isOneKey() {
    return first == last;
  }
}
