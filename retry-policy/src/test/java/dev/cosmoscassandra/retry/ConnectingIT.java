package dev.cosmoscassandra.retry;

import static dev.cosmoscassandra.retry.Account.upTo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.ProtocolVersion;
import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Injection;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.assertj.core.util.Throwables;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Execution(ExecutionMode.CONCURRENT)
class ConnectingIT {
  @AutoClose private Account account;

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "127.0.0.9"})
  void aLoadOutlivesTenSecondsAwayANewHostIdAndANewAddress(String address) throws Exception {
    account = new Account();
    CqlSession session = account.connect();
    Injection midway = account.onWrites(Fault.silence().skip(100));
    List<CompletableFuture<AsyncResultSet>> writes = account.submit(session, 300);
    await().until(() -> midway.hits() > 0);

    account.emulator.stop();
    midway.close();
    Thread.sleep(10_000);
    Hosts.map(account.host, address);
    account.emulator.restartAt(InetAddress.getByName(address));

    writes.forEach(CompletableFuture::join);
    assertThat(account.ids(session, 500)).isEqualTo(upTo(300));
  }

  @Test
  void aSecondSessionSitsOutAnOutage() throws Exception {
    account = new Account();
    account.connect();
    account.emulator.stop();

    CompletableFuture<CqlSession> second =
        CompletableFuture.supplyAsync(account::connect, task -> new Thread(task).start());
    Thread.sleep(1000);
    account.emulator.restart();

    assertThat(account.ids(second.join(), 10)).isEmpty();
  }

  @Test
  void itSpeaksProtocolFourOverTls13Alone() {
    account = new Account(b -> b.tlsProtocols("TLSv1.3"));

    assertThat(account.connect().getContext().getProtocolVersion()).isEqualTo(ProtocolVersion.V4);
  }

  @Test
  void itConnectsWithEcdheSuitesAlone() {
    account =
        new Account(
            b -> b.tlsProtocols("TLSv1.2").cipherSuites("TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384"));

    assertThat(account.ids(account.connect(), 10)).isEmpty();
  }

  @Test
  void aCertificateForAnotherNameIsRefused() {
    account = new Account(b -> b.certificateName("other.example"));

    assertRefused(account.builder(), "certificate is for another host name");
  }

  @Test
  void anUntrustedCertificateNamesTheTrustStore() {
    account = new Account();

    assertRefused(CosmosSession.builder(account.emulator.connectionString()), "trustStore.path");
  }

  @Test
  void aWrongKeyIsNamedAndNotShown() {
    account = new Account();
    String wrong =
        account.emulator.connectionString().replace(account.emulator.key(), "d3Jvbmcga2V5==");

    assertThatThrownBy(
            CosmosSession.builder(wrong).sslContext(account.emulator.sslContext())::build)
        .hasMessageContaining("refused the user name or key")
        .satisfies(e -> assertThat(Throwables.getStackTrace(e)).doesNotContain("d3Jvbmcga2V5"));
  }

  @Test
  void aClosedPortIsNamed() {
    account = new Account();
    account.emulator.stop();

    assertRefused(account.builder(), "Check the port");
  }

  @Test
  void anUnknownNameIsNamed() {
    account = new Account(b -> b.hostName("unlisted.cassandra.cosmos.azure.com"));

    assertRefused(account.builder(), "the host name is unknown");
  }

  @Test
  void plainTextToATlsPortIsNamed() {
    account = new Account();

    assertRefused(
        account.builder().customize(driver -> driver.withSslEngineFactory(null)),
        "ssl.enabled=true");
  }

  @Test
  void tlsToAPlainPortIsNamed() {
    account = new Account(b -> b.tls(false));

    assertRefused(CosmosSession.builder(account.emulator.connectionString()), "ssl.enabled=false");
  }

  private void assertRefused(CosmosSession.Builder builder, String remedy) {
    assertThatThrownBy(builder::build)
        .isInstanceOf(CosmosCassandraException.class)
        .hasMessageContainingAll(
            "Cannot connect to " + account.emulator.host() + ":" + account.emulator.port(), remedy);
  }
}
