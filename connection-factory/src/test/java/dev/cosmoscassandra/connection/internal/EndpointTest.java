package dev.cosmoscassandra.connection.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.retry.internal.ConnectionString;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The addresses are unresolved: nothing here looks a name up or connects. */
class EndpointTest {
  private static final String ACME = "acme.cassandra.cosmos.azure.com";

  private final Map<String, String> conf = new HashMap<>();

  @ParameterizedTest
  @ValueSource(
      strings = {
        ACME,
        "Acme.Cassandra.CosmosDB.Azure.com",
        "acme.cassandra.cosmos.azure.us",
        "acme.privatelink.cassandra.cosmos.azure.cn"
      })
  void aCosmosNameGetsTlsAndItsPortUnasked(String host) {
    Endpoint endpoint = decide(host + ":9042");

    assertThat(endpoint.address()).isEqualToIgnoringCase(host + ":10350");
    assertThat(endpoint).matches(Endpoint::isAccount).matches(Endpoint::usesTls);
    assertThat(endpoint.credentials()).isEmpty();
  }

  @Test
  void aCosmosNameKeepsAnotherPortButNeverGoesWithoutTls() {
    conf.put(ConnectorKeys.SSL_ENABLED, "false");

    assertThat(decide(ACME + ":443"))
        .returns(ACME + ":443", Endpoint::address)
        .matches(Endpoint::usesTls);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cassandra.example:9042",
        "a.example:9042,b.example:9142",
        "localhost:9042",
        ACME + ".example:10350"
      })
  void anyOtherHostGetsNothingOfTheAccount(String hosts) {
    account(ACME);

    Endpoint endpoint = decide(hosts);

    assertThat(endpoint.address()).isEqualTo(hosts);
    assertThat(endpoint).returns(false, Endpoint::isAccount).returns(false, Endpoint::usesTls);
    assertThat(endpoint.credentials()).isEmpty();
  }

  @Test
  void anotherAccountDoesNotGetTheKey() {
    account(ACME);

    assertThat(decide("other.cassandra.cosmos.azure.com:10350").credentials()).isEmpty();
  }

  @Test
  void theAccountsOwnNameGetsItsKey() {
    account(ACME);

    assertIsAccount(decide(ACME + ":9042"), ACME);
  }

  @Test
  void aPrivateNameIsTheAccountOnlyOnItsPort() {
    account("private.example");

    assertIsAccount(decide("private.example:10350"), "private.example");
    assertThat(decide("private.example:9042").credentials()).isEmpty();
  }

  @Test
  void aPrivateNameGoesWithoutTlsOnlyIfThatIsSaid() {
    account("private.example");
    conf.put(ConnectorKeys.SSL_ENABLED, "false");

    assertThat(decide("private.example:10350").usesTls()).isFalse();
  }

  @Test
  void aHostThatThePluginFilledInGivesWayToANewConnectionString() {
    account(ACME);
    conf.put(Intent.FILLED_HOST, "old.example:10350");

    assertIsAccount(decide("old.example:10350"), ACME);
  }

  @Test
  void withTheFactoryAloneOnlyTheConnectorsDefaultHostStandsForTheAccount() {
    account(ACME);
    Intent intent = new Intent(conf, conf);

    assertIsAccount(Endpoint.of(contacts("localhost:9042"), false, intent, false), ACME);
    assertThat(Endpoint.of(contacts("option.example:9042"), true, intent, false))
        .returns("option.example:9042", Endpoint::address)
        .returns(true, Endpoint::usesTls)
        .returns(Optional.empty(), Endpoint::credentials);
  }

  @Test
  void aHostThatDidNotResolveIsAnErrorAndNotLocalhost() {
    conf.put(ConnectorKeys.HOST, "typo.example");

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Endpoint.of(List.of(), false, new Intent(conf, conf), true))
        .withMessageContaining("the host name is unknown (typo.example)");
  }

  private void account(String host) {
    conf.put(
        Setting.CONNECTION_STRING.key(),
        "HostName=" + host + ";Username=acme;Password=s3cret;Port=10350");
  }

  private Endpoint decide(String hosts) {
    conf.put(ConnectorKeys.HOST, hosts);
    return Endpoint.of(contacts(hosts), false, new Intent(conf, conf), true);
  }

  private static List<InetSocketAddress> contacts(String hosts) {
    return Stream.of(hosts.split(",", -1))
        .map(address -> address.split(":", -1))
        .map(parts -> InetSocketAddress.createUnresolved(parts[0], Integer.parseInt(parts[1])))
        .toList();
  }

  private static void assertIsAccount(Endpoint endpoint, String host) {
    assertThat(endpoint.address()).isEqualTo(host + ":10350");
    assertThat(endpoint).matches(Endpoint::isAccount).matches(Endpoint::usesTls);
    assertThat(endpoint.credentials().map(ConnectionString::key)).contains("s3cret");
  }
}
