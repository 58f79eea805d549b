package dev.cosmoscassandra.retry.internal.driver;

import com.datastax.oss.driver.api.core.context.DriverContext;
import com.datastax.oss.driver.api.core.session.Session;

/** Tells the sessions that lead to an account from all others. */
public final class AccountSessions {
  private AccountSessions() {}

  /** Whether this library opened the session, and its server is known by now to be an account. */
  public static boolean isAccount(Session session) {
    DriverContext context = session.getContext();
    return context instanceof PacedContext && ((PacedContext) context).isAccount();
  }
}
