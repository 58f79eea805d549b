package dev.cosmoscassandra.connection.internal;

import com.datastax.oss.driver.api.core.auth.AuthProvider;
import com.datastax.spark.connector.cql.AuthConf;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * The user's credentials, with our settings beside them. Unlike the connector's, it prints no key.
 */
final class Carried implements AuthConf {
  private static final long serialVersionUID = 1;

  private final AuthConf credentials;
  private final Intent intent;

  Carried(AuthConf credentials, Intent intent) {
    this.credentials = credentials;
    this.intent = intent;
  }

  Intent intent() {
    return intent;
  }

  @Override
  public Option<AuthProvider> authProvider() {
    return credentials.authProvider();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Carried
        && credentials.equals(((Carried) other).credentials)
        && intent.equals(((Carried) other).intent);
  }

  @Override
  public int hashCode() {
    return 31 * credentials.hashCode() + intent.hashCode();
  }

  @Override
  public String toString() {
    return "(credentials)";
  }
}
