package dev.cosmoscassandra.connection.internal.settings;

import dev.cosmoscassandra.retry.internal.ConnectionString;
import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.conf.Configuration;

/**
 * Finds the account: in the setting, else in a Hadoop credential provider, else in the environment.
 */
public final class Secrets {
  private static final String HADOOP_PREFIX = "spark.hadoop.";
  private static final String PROVIDER_PATH = "hadoop.security.credential.provider.path";
  private static final String HOST = "spark.cassandra.connection.host";
  private static final String PORT = "spark.cassandra.connection.port";
  private static final String USERNAME = "spark.cassandra.auth.username";

  /** The connector asks for each DataFrame, and a provider may be a remote file. */
  private static final Map<String, String> FETCHED = new ConcurrentHashMap<>();

  private Secrets() {}

  /**
   * The account, if one is given.
   *
   * @param conf the application's settings, without the options of one read or write: a key belongs
   *     to the application's host, never to another that an option names
   */
  public static Optional<ConnectionString> account(Settings settings, Map<String, String> conf) {
    Optional<ConnectionString> given = settings.get(Setting.CONNECTION_STRING);
    if (given.isPresent()) {
      return given;
    }
    String alias = settings.get(Setting.CREDENTIAL_ALIAS);
    if (!alias.isEmpty()) {
      String cacheKey = conf.get(HADOOP_PREFIX + PROVIDER_PATH) + " " + alias;
      String secret = FETCHED.computeIfAbsent(cacheKey, key -> fetch(alias, conf));
      return Optional.of(
          ConnectionString.parse(completed(secret, alias, conf), "the credential " + alias));
    }
    return Optional.ofNullable(System.getenv(Setting.CONNECTION_STRING_VARIABLE))
        .filter(text -> !text.trim().isEmpty())
        .map(text -> ConnectionString.parse(text, Setting.CONNECTION_STRING_VARIABLE));
  }

  /** A bare key takes the rest from the connector's settings. */
  private static String completed(String secret, String alias, Map<String, String> conf) {
    if (secret.contains(";") || secret.toLowerCase(Locale.ROOT).contains("://")) {
      return secret;
    }
    String host = conf.get(HOST);
    String username = conf.get(USERNAME);
    if (host == null || username == null) {
      throw new IllegalArgumentException(
          "Cannot use the credential "
              + alias
              + ": it holds a key alone. Set "
              + HOST
              + " and "
              + USERNAME
              + " too, or store the whole connection string");
    }
    String[] parts = host.split(":", 2);
    String port =
        parts.length > 1
            ? parts[1]
            : conf.getOrDefault(PORT, String.valueOf(ConnectionString.COSMOS_PORT));
    return "HostName="
        + parts[0]
        + ";Username="
        + username
        + ";Password="
        + secret
        + ";Port="
        + port;
  }

  private static String fetch(String alias, Map<String, String> conf) {
    Configuration hadoop = new Configuration();
    conf.forEach(
        (key, value) -> {
          if (key.startsWith(HADOOP_PREFIX)) {
            hadoop.set(key.substring(HADOOP_PREFIX.length()), value);
          }
        });
    String cannot = "Cannot use " + Setting.CREDENTIAL_ALIAS.key() + "=" + alias + ": ";
    String providers = hadoop.get(PROVIDER_PATH, "");
    try {
      char[] secret = hadoop.getPasswordFromCredentialProviders(alias);
      if (secret == null) {
        throw new IllegalArgumentException(
            cannot
                + "no provider in ["
                + providers
                + "] has it. Store it with `hadoop credential create`, and list the provider in "
                + HADOOP_PREFIX
                + PROVIDER_PATH);
      }
      return new String(secret);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          cannot
              + "the providers ["
              + providers
              + "] cannot be read. Check "
              + HADOOP_PREFIX
              + PROVIDER_PATH,
          e);
    }
  }
}
