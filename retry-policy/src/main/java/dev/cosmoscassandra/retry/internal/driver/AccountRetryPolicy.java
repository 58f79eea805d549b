package dev.cosmoscassandra.retry.internal.driver;

import com.datastax.oss.driver.api.core.cql.Statement;
import com.datastax.oss.driver.api.core.retry.RetryPolicy;
import com.datastax.oss.driver.api.core.retry.RetryVerdict;
import dev.cosmoscassandra.retry.internal.call.AccountSigns;
import dev.cosmoscassandra.retry.internal.cql.StatementInspector;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import org.jspecify.annotations.Nullable;

/**
 * The driver's retry policy, which cannot wait. For an account it therefore retries nothing in the
 * same place, and only passes a read that one region cannot serve on to the next. Any other server
 * keeps the policy that was configured.
 */
final class AccountRetryPolicy implements InvocationHandler {
  private final RetryPolicy configured;
  private final AccountSigns signs;

  private AccountRetryPolicy(RetryPolicy configured, AccountSigns signs) {
    this.configured = configured;
    this.signs = signs;
  }

  /** A proxy, because the interface has each of its five questions in an old and a new form. */
  static RetryPolicy over(RetryPolicy configured, AccountSigns signs) {
    return (RetryPolicy)
        Proxy.newProxyInstance(
            RetryPolicy.class.getClassLoader(),
            new Class<?>[] {RetryPolicy.class},
            new AccountRetryPolicy(configured, signs));
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    if (signs.isAccount() && method.getReturnType() == RetryVerdict.class) {
      boolean failover =
          method.getName().startsWith("onUnavailable")
              && arguments[0] instanceof Statement
              && StatementInspector.isSelect((Statement<?>) arguments[0]);
      return failover ? RetryVerdict.RETRY_NEXT : RetryVerdict.RETHROW;
    }
    try {
      return method.invoke(configured, arguments);
    } catch (InvocationTargetException e) {
      throw e.getTargetException();
    }
  }
}
