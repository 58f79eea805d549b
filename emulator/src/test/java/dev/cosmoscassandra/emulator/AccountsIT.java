package dev.cosmoscassandra.emulator;

import static dev.cosmoscassandra.emulator.Clients.connect;
import static dev.cosmoscassandra.emulator.Clients.failure;
import static dev.cosmoscassandra.emulator.Clients.newName;
import static dev.cosmoscassandra.emulator.Clients.newTable;
import static dev.cosmoscassandra.emulator.Clients.sessionOn;
import static dev.cosmoscassandra.emulator.Clients.storedKeys;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.auth.AuthenticationException;
import com.datastax.oss.driver.api.core.servererrors.UnauthorizedException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An account's key and name, and two accounts behind one address. */
class AccountsIT {
  private static final String PING = "SELECT cluster_name FROM system.local";
  private static final String HOST_A = "a.cassandra.cosmos.azure.com";
  private static final String HOST_B = "b.cassandra.cosmos.azure.com";

  @ParameterizedTest
  @EnumSource(KeyRotation.class)
  void onlyTheNewKeyLogsInAfterARotation(KeyRotation rotation) {
    try (Connected cosmos = Connected.to(CosmosEmulator.builder().onKeyRotation(rotation))) {
      CosmosEmulator emulator = cosmos.emulator();
      CqlSession open = cosmos.session();
      String old = emulator.key();

      String key = emulator.rotateKey();

      assertThat(key).isNotEqualTo(old).isEqualTo(emulator.key());
      assertThat(emulator.connectionString()).contains(key);
      assertThat(failure(() -> sessionOn(emulator).withAuthCredentials("emulator", old).build()))
          .isInstanceOf(AuthenticationException.class);
      try (CqlSession fresh = connect(emulator)) {
        assertThat(fresh.execute(PING)).hasSize(1);
      }
      switch (rotation) {
        case KEEP_CONNECTIONS -> assertThat(open.execute(PING)).hasSize(1);
        case REFUSE_REQUESTS ->
            assertThat(failure(() -> open.execute(PING))).isInstanceOf(UnauthorizedException.class);
        case DROP_CONNECTIONS ->
            await()
                .until(
                    () ->
                        open.getMetadata().getNodes().values().stream()
                            .allMatch(node -> node.getOpenConnections() == 0));
      }
    }
  }

  @Test
  void theClusterCanHaveAnotherName() {
    try (Connected cosmos = Connected.to(CosmosEmulator.builder().clusterName("Test Cluster"))) {
      assertThat(cosmos.session().execute(PING).one().getString(0)).isEqualTo("Test Cluster");
    }
  }

  @Test
  void accountsBehindOneAddressShareNothingElse() {
    try (Connected a = Connected.to(CosmosEmulator.builder());
        CosmosEmulator b = CosmosEmulator.builder().behind(a.emulator()).start();
        CqlSession onB = connect(b);
        CqlSession behindB = Clients.plain(b.backendAddress())) {
      String table = newTable(a.emulator(), 1);
      onB.execute("CREATE KEYSPACE ks");
      onB.execute("CREATE TABLE ks." + table + " (k int PRIMARY KEY)");
      a.emulator().inject(Fault.error(CqlError.INVALID).on(Requests.writes("ks", table)));
      long connectionsOfA = a.emulator().connectionsOpened();

      onB.execute("INSERT INTO ks." + table + " (k) VALUES (7)");
      connect(b).close();

      assertThat(b.port()).isEqualTo(a.emulator().port());
      assertThat(storedKeys(a.emulator(), table)).containsExactly(0);
      assertThat(behindB.execute("SELECT k FROM ks." + table).map(row -> row.getInt(0)))
          .containsExactly(7);
      assertThat(a.emulator().counters().requestUnits()).isZero();
      assertThat(b.counters().requestUnits()).isEqualTo(7);
      assertThat(a.emulator().connectionsOpened()).isEqualTo(connectionsOfA);
      assertThat(b.connectionsOpened()).isEqualTo(4);
      assertThat(
              failure(
                  () -> sessionOn(b).withAuthCredentials(b.account(), a.emulator().key()).build()))
          .isInstanceOf(AuthenticationException.class);

      a.emulator().stop();

      assertThat(failure(() -> connect(a.emulator())))
          .isNotInstanceOf(AuthenticationException.class);
      assertThat(FeedReader.keys(new FeedReader(onB, FeedReader.query(table)).drain()))
          .containsExactly(7);
      a.emulator().restart();
      connect(a.emulator()).close();
    }
  }

  @Test
  void theCertificateFitsTheNameThatWasDialled() throws IOException, GeneralSecurityException {
    try (CosmosEmulator a = CosmosEmulator.builder().hostName(HOST_A).start()) {
      try (CosmosEmulator b = CosmosEmulator.builder().hostName(HOST_B).behind(a).start()) {
        shakeHands(b, HOST_A);
        shakeHands(b, HOST_B);
        assertThatThrownBy(() -> shakeHands(b, "c.cassandra.cosmos.azure.com"))
            .isInstanceOf(SSLHandshakeException.class);
        assertThat(
                KeyStore.getInstance(b.trustStore().toFile(), b.trustStorePassword().toCharArray())
                    .size())
            .isEqualTo(2);
      }
      try (CosmosEmulator local = CosmosEmulator.builder().behind(a).start()) {
        shakeHands(local, "localhost");
      }
    }
  }

  @Test
  void separateDataIsEmptyWhenItsCassandraIsUsedAgain() {
    String create = "CREATE KEYSPACE " + newName();
    InetSocketAddress address;
    try (CosmosEmulator first = CosmosEmulator.builder().separateData().start();
        CqlSession session = connect(first)) {
      session.execute(create);
      address = first.backendAddress();
    }
    try (CosmosEmulator second = CosmosEmulator.builder().separateData().start();
        CqlSession session = connect(second)) {
      assertThat(second.backendAddress()).isEqualTo(address);
      session.execute(create); // It would fail if the keyspace were still there.
    }
  }

  @Test
  void whatCannotShareAnAddressIsRefused() {
    try (CosmosEmulator a = CosmosEmulator.builder().account("a").start()) {
      assertThatThrownBy(() -> CosmosEmulator.builder().behind(a).account("a").start())
          .hasMessageStartingWith("Cannot set account to a");
      assertThatThrownBy(() -> CosmosEmulator.builder().behind(a).tls(false).start())
          .hasMessageStartingWith("Cannot set tls to false");
      assertThatThrownBy(() -> CosmosEmulator.builder().behind(a).port(1).start())
          .hasMessageStartingWith("Cannot set port to 1");
    }
  }

  /** Verifies the certificate against a name, which is never looked up. */
  private static void shakeHands(CosmosEmulator trusting, String name) throws IOException {
    try (Socket plain = new Socket(Clients.loopback(1), trusting.port());
        SSLSocket socket =
            (SSLSocket)
                trusting
                    .sslContext()
                    .getSocketFactory()
                    .createSocket(plain, name, trusting.port(), true)) {
      SSLParameters parameters = socket.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      socket.setSSLParameters(parameters);
      socket.startHandshake();
    }
  }
}
