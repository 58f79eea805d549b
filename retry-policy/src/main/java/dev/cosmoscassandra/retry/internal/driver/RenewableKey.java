package dev.cosmoscassandra.retry.internal.driver;

import com.datastax.oss.driver.api.core.auth.ProgrammaticPlainTextAuthProvider;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A key that can be read again from where it is kept, for when it has been regenerated. */
public final class RenewableKey extends ProgrammaticPlainTextAuthProvider {
  private static final Logger LOG = LoggerFactory.getLogger(RenewableKey.class);

  private final Supplier<String> source;
  private String key;

  /** {@code source} may block, and may throw. */
  public RenewableKey(String username, String key, Supplier<String> source) {
    super(username, key);
    this.key = key;
    this.source = source;
  }

  /** Reads the key again, and returns whether it has changed. It may block. */
  synchronized boolean renew() {
    try {
      String fresh = source.get();
      if (fresh.equals(key)) {
        return false;
      }
      key = fresh;
      setPassword(fresh);
      return true;
    } catch (IllegalArgumentException e) {
      LOG.warn("The key was refused, and cannot be read again: {}", e.getMessage());
      return false;
    }
  }
}
