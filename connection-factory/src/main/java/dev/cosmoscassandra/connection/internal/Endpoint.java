package dev.cosmoscassandra.connection.internal;

import dev.cosmoscassandra.retry.internal.ConnectionString;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Where one connection goes. The account's port, TLS and key are decided here, for each connection,
 * and never put in the connector's settings, from where they would reach every other host too.
 */
public final class Endpoint {
  private static final int CASSANDRA_PORT = 9042;

  private final String address;
  private final boolean account;
  private final boolean cosmosName;
  private final boolean tls;
  private final @Nullable ConnectionString credentials;

  private Endpoint(
      String address,
      boolean account,
      boolean cosmosName,
      boolean tls,
      @Nullable ConnectionString credentials) {
    this.address = address;
    this.account = account;
    this.cosmosName = cosmosName;
    this.tls = tls;
    this.credentials = credentials;
  }

  /**
   * Decides one.
   *
   * @param contacts the connector's contact points, without those it could not resolve
   * @param tls whether the connector's settings turn TLS on
   * @param exact whether the intent is this very connection's; if not, options may have named a
   *     host
   */
  static Endpoint of(List<InetSocketAddress> contacts, boolean tls, Intent intent, boolean exact) {
    ConnectionString given = intent.account().orElse(null);
    if (given != null && (isUnset(contacts, intent, exact) || names(contacts, given))) {
      boolean cosmosName = ConnectionString.isCosmosHost(given.host());
      return new Endpoint(
          given.host() + ":" + given.port(),
          true,
          cosmosName,
          cosmosName || tls || !intent.plainText(),
          given);
    }
    if (contacts.isEmpty()) {
      // The driver would go to 127.0.0.1 instead.
      throw new IllegalArgumentException(
          "Cannot connect: the host name is unknown"
              + (exact ? " (" + intent.host().orElse("") + ")" : "")
              + ". Check the spelling of "
              + ConnectorKeys.HOST
              + ", and the DNS of a private endpoint");
    }
    InetSocketAddress first = contacts.get(0);
    if (contacts.size() == 1 && ConnectionString.isCosmosHost(first.getHostString())) {
      int port = first.getPort() == CASSANDRA_PORT ? ConnectionString.COSMOS_PORT : first.getPort();
      return new Endpoint(name(first) + ":" + port, true, true, true, null);
    }
    String all =
        contacts.stream()
            .map(contact -> name(contact) + ":" + contact.getPort())
            .sorted()
            .collect(Collectors.joining(","));
    return new Endpoint(all, false, false, tls, null);
  }

  /** Host and port; several, between commas, for a server that is not an account. */
  public String address() {
    return address;
  }

  /** Whether it is the connection string's host, or has a Cosmos name. */
  public boolean isAccount() {
    return account;
  }

  public boolean usesTls() {
    return tls;
  }

  boolean hasCosmosName() {
    return cosmosName;
  }

  /** Present if the connection string's, and not the connector's, credentials apply. */
  Optional<ConnectionString> credentials() {
    return Optional.ofNullable(credentials);
  }

  private static boolean isUnset(List<InetSocketAddress> contacts, Intent intent, boolean exact) {
    boolean connectorDefault =
        contacts.size() == 1
            && name(contacts.get(0)).equals("localhost")
            && contacts.get(0).getPort() == CASSANDRA_PORT;
    return !intent.host().isPresent() && (exact || connectorDefault);
  }

  private static boolean names(List<InetSocketAddress> contacts, ConnectionString account) {
    return contacts.size() == 1
        && name(contacts.get(0)).equals(account.host())
        && (contacts.get(0).getPort() == account.port()
            || ConnectionString.isCosmosHost(account.host()));
  }

  private static String name(InetSocketAddress address) {
    return address.getHostString().toLowerCase(Locale.ROOT);
  }
}
