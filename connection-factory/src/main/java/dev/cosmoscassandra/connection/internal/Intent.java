package dev.cosmoscassandra.connection.internal;

import dev.cosmoscassandra.connection.internal.settings.Secrets;
import dev.cosmoscassandra.connection.internal.settings.Settings;
import dev.cosmoscassandra.retry.internal.ConnectionString;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the user asked of a connection that the connector's own configuration does not show. */
public final class Intent implements Serializable {
  /** The plugin's note of the host that it filled in, which is therefore not the user's choice. */
  public static final String FILLED_HOST = Settings.INTERNAL_PREFIX + "host";

  private static final long serialVersionUID = 1;

  private final Settings settings;
  private final @Nullable String account;
  private final @Nullable String host;
  private final boolean plainText;

  /**
   * Reads one.
   *
   * @param conf the settings of this connection
   * @param application the settings of the whole application
   */
  Intent(Map<String, String> conf, Map<String, String> application) {
    Settings all = new Settings(conf);
    String given = conf.get(ConnectorKeys.HOST);
    settings = all.withoutLimits();
    account = Secrets.account(all, application).map(ConnectionString::unmasked).orElse(null);
    host = given == null || given.equals(conf.get(FILLED_HOST)) ? null : given;
    plainText = "false".equalsIgnoreCase(conf.get(ConnectorKeys.SSL_ENABLED));
  }

  Settings settings() {
    return settings;
  }

  Optional<ConnectionString> account() {
    return Optional.ofNullable(account)
        .map(text -> ConnectionString.parse(text, "the connection string"));
  }

  /** The host setting as the user wrote it, if they did. */
  Optional<String> host() {
    return Optional.ofNullable(host);
  }

  /** Whether TLS was turned off in so many words. */
  boolean plainText() {
    return plainText;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Intent && parts().equals(((Intent) other).parts());
  }

  @Override
  public int hashCode() {
    return parts().hashCode();
  }

  private List<Object> parts() {
    return Arrays.asList(settings, account, host, plainText);
  }
}
