package dev.cosmoscassandra.emulator.internal.meter;

import java.security.SecureRandom;

/**
 * Where a token lies on the ring that physical partitions divide. With a {@code secret} of zero it
 * lies at its own value. Any other secret scatters the tokens.
 */
public record Placement(long secret) {
  public static final Placement BY_TOKEN = new Placement(0);

  /** The same for all emulators in a JVM, because they share rows and feed ranges. */
  public static final Placement HIDDEN = new Placement(new SecureRandom().nextLong() | 1);

  public long position(long token) {
    return secret == 0 ? token : Murmur3.avalanche(token ^ secret);
  }

  /** What pays for a request on the key with this token. */
  public KeyRange ofKey(long token) {
    return KeyRange.at(position(token));
  }

  /** What pays for a page of a scan that resumes at this token. */
  public KeyRange ofPage(long token) {
    return secret == 0 ? KeyRange.at(token) : KeyRange.ALL;
  }
}
