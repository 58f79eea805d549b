package dev.cosmoscassandra.retry;

import com.datastax.oss.driver.api.core.DriverException;
import org.jspecify.annotations.Nullable;

/**
 * The session gave up on a request or on connecting. The message says why, whether a write may have
 * been applied, and what to change; the cause is the last error, if there was one.
 *
 * <p>An error that no retry could mend, such as a syntax error, is not wrapped in this type.
 */
public final class CosmosCassandraException extends DriverException {
  private static final long serialVersionUID = 1;

  /** Creates one with a message for the operator. */
  public CosmosCassandraException(@Nullable String message, @Nullable Throwable cause) {
    super(message, null, cause, true);
  }

  @Override
  public DriverException copy() {
    return new CosmosCassandraException(getMessage(), getCause());
  }
}
