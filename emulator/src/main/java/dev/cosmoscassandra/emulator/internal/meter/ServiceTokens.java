package dev.cosmoscassandra.emulator.internal.meter;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/**
 * The token of a partition key, which is not the one that a driver computes.
 *
 * <p>For one {@code int} or {@code text} key, it is a reconstruction that gives the tokens and scan
 * orders in Microsoft's documentation. The service's function for other keys is not known, so they
 * get an arbitrary hash.
 *
 * <p>Cassandra asks for a token without naming the key's type, so the type is told from the bytes.
 * Printable UTF-8 is text, and any other four bytes are an int.
 */
public final class ServiceTokens {
  private static final byte INT_MARKER = 0x0B;
  private static final byte TEXT_MARKER = 0x08;
  private static final byte TEXT_END = (byte) 0xFF;
  private static final long SEED_OF_OTHER_KEYS = 0x6d1f83a7L;

  private ServiceTokens() {}

  /** The token of a key given as one value for each of its columns. */
  public static long of(List<ByteBuffer> components) {
    if (components.size() == 1) {
      return of(components.get(0));
    }
    // Cassandra's form of a composite key: each value follows its length, and ends with a zero.
    ByteBuffer key =
        ByteBuffer.allocate(components.stream().mapToInt(each -> each.remaining() + 3).sum());
    for (ByteBuffer component : components) {
      key.putShort((short) component.remaining()).put(component.duplicate()).put((byte) 0);
    }
    return of(key.flip());
  }

  /** The token of a key in the form in which Cassandra stores it. */
  public static long of(ByteBuffer key) {
    if (!key.hasRemaining()) {
      return Long.MIN_VALUE;
    }
    ByteBuffer encoded = ByteBuffer.allocate(key.remaining() + 2).order(ByteOrder.LITTLE_ENDIAN);
    long seed = 0;
    if (isPrintable(key)) {
      encoded.put(TEXT_MARKER).put(key.duplicate()).put(TEXT_END);
    } else if (key.remaining() == Integer.BYTES) {
      encoded.put(INT_MARKER).putInt(key.duplicate().getInt());
    } else {
      encoded.put(key.duplicate());
      seed = SEED_OF_OTHER_KEYS;
    }
    Murmur3 hash = Murmur3.of(encoded.flip(), seed);
    long token = ((hash.h2() << 2) | (hash.h1() >>> 62)) ^ Long.MIN_VALUE;
    // Cassandra keeps the least token for the start of the ring.
    return token == Long.MIN_VALUE ? Long.MAX_VALUE : token;
  }

  private static boolean isPrintable(ByteBuffer key) {
    boolean ascii = true;
    for (int i = key.position(); i < key.limit(); i++) {
      byte next = key.get(i);
      if (next >= 0 && Character.isISOControl(next)) {
        return false;
      }
      ascii &= next >= 0;
    }
    // Decoding replaces what is not UTF-8, so only UTF-8 comes back the same.
    return ascii || UTF_8.encode(UTF_8.decode(key.duplicate())).equals(key);
  }
}
