package dev.cosmoscassandra.connection.internal.account;

import dev.cosmoscassandra.retry.internal.ConnectionString;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A value of the connector's host setting, with every port filled in. No name is looked up. */
final class Hosts {
  private static final int CASSANDRA_PORT = 9042;

  private Hosts() {}

  /** As {@code host:port}, in lower case and sorted; several are separated by commas. */
  static String address(String hosts, @Nullable String defaultPort) {
    return Arrays.stream(hosts.split(",", -1))
        .map(host -> host.trim().toLowerCase(Locale.ROOT))
        .filter(host -> !host.isEmpty())
        .map(
            host ->
                host.contains(":")
                    ? host
                    : host + ":" + (defaultPort == null ? CASSANDRA_PORT : defaultPort.trim()))
        .map(
            host ->
                isCosmos(host) && host.endsWith(":" + CASSANDRA_PORT)
                    ? name(host) + ":" + ConnectionString.COSMOS_PORT
                    : host)
        .distinct()
        .sorted()
        .collect(Collectors.joining(","));
  }

  static String address(ConnectionString account) {
    return account.host() + ":" + account.port();
  }

  /** The name in an address of one host. For several hosts it is the whole address. */
  static String name(String address) {
    return address.contains(",") ? address : address.replaceFirst(":[^:]*$", "");
  }

  static boolean isCosmos(String address) {
    return !address.contains(",") && ConnectionString.isCosmosHost(name(address));
  }

  /** A Cosmos name is one account on any port. Other names may serve several things. */
  static boolean isSame(String one, String other) {
    return one.equals(other) || (isCosmos(one) && name(one).equals(name(other)));
  }
}
