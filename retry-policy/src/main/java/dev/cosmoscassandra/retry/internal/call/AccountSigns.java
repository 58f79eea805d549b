package dev.cosmoscassandra.retry.internal.call;

import com.datastax.oss.driver.api.core.cql.ExecutionInfo;
import java.util.regex.Pattern;

/**
 * Whether a session's server is a Cosmos account. One that is not known by its name or connection
 * string gives itself away by its cluster name, by a charge or by a throttle. Thread-safe.
 */
public final class AccountSigns {
  private static final Pattern THROTTLE =
      Pattern.compile("(?i)rate is large|RetryAfterMs|TooManyRequests");

  private volatile boolean account;

  public AccountSigns(boolean known) {
    account = known;
  }

  public boolean isAccount() {
    return account;
  }

  public void onClusterName(String name) {
    note(name.startsWith("Cosmos"));
  }

  /** Returns whether the error is the service's throttle. */
  public boolean onError(Throwable error) {
    boolean throttle = THROTTLE.matcher(String.valueOf(error.getMessage())).find();
    note(throttle);
    return throttle;
  }

  void onReply(ExecutionInfo info) {
    note(!Double.isNaN(Charge.reported(info)));
  }

  private void note(boolean sign) {
    if (sign) {
      account = true;
    }
  }
}
