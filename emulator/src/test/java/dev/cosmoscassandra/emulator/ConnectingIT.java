package dev.cosmoscassandra.emulator;

import static dev.cosmoscassandra.emulator.Clients.WEST;
import static dev.cosmoscassandra.emulator.Clients.backend;
import static dev.cosmoscassandra.emulator.Clients.config;
import static dev.cosmoscassandra.emulator.Clients.failure;
import static dev.cosmoscassandra.emulator.Clients.loopback;
import static dev.cosmoscassandra.emulator.Clients.newTable;
import static dev.cosmoscassandra.emulator.Clients.sessionOn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.AllNodesFailedException;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.DefaultProtocolVersion;
import com.datastax.oss.driver.api.core.auth.AuthenticationException;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.cql.ResultSet;
import com.datastax.oss.driver.api.core.metadata.Node;
import com.datastax.oss.driver.api.core.servererrors.InvalidQueryException;
import com.datastax.oss.driver.api.core.ssl.SslEngineFactory;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ConnectingIT {
  @RegisterExtension static final CosmosEmulatorExtension COSMOS = new CosmosEmulatorExtension();

  @Test
  void theDriverNegotiatesV4AndSeesTheServicesRing(CosmosEmulator emulator) {
    try (CqlSession session = sessionOn(emulator).withConfigLoader(withSchema()).build()) {
      assertThat(session.getContext().getProtocolVersion()).isEqualTo(DefaultProtocolVersion.V4);
      assertThat(session.getMetadata().getClusterName()).contains("CosmosProd");
      assertThat(session.getMetadata().getNodes()).hasSize(1);
      Node node = session.getMetadata().getNodes().values().iterator().next();
      assertThat(node.getDatacenter()).isEqualTo(WEST);
      assertThat(node.getCassandraVersion()).hasToString("3.11.0");
      assertThat(node.getBroadcastRpcAddress().orElseThrow().getPort()).isEqualTo(emulator.port());
      assertThat(session.getMetadata().getTokenMap().orElseThrow().getTokenRanges()).hasSize(64);
      assertThat(
              session
                  .execute(session.prepare("SELECT key, tokens FROM system.local").bind())
                  .one()
                  .getSet(1, String.class))
          .contains("-8939575974182321168", "8939575974182321152");
      assertThat(
              session.execute(
                  "SELECT range_start, partitions_count FROM system.size_estimates WHERE keyspace_name = ?",
                  "ks"))
          .isEmpty();
      for (String absent :
          List.of(
              "* FROM system.peers_v2",
              "* FROM system_views.settings",
              "rpc_port FROM system.local")) {
        assertThatThrownBy(() -> session.execute("SELECT " + absent))
            .isInstanceOf(InvalidQueryException.class);
      }
    }
  }

  @Test
  void schemaChangesReachTheDriversMetadata(CosmosEmulator emulator) {
    backend(emulator);
    try (CqlSession session = sessionOn(emulator).withConfigLoader(withSchema()).build()) {
      ResultSet created = session.execute("CREATE TABLE ks.own (k int PRIMARY KEY)");
      assertThat(created.getExecutionInfo().isSchemaInAgreement()).isTrue();
      assertThat(session.getMetadata().getKeyspace("ks").orElseThrow().getTable("own")).isPresent();

      String elsewhere = newTable(emulator, 0);
      await()
          .atMost(Duration.ofMinutes(1))
          .until(
              () ->
                  session
                      .getMetadata()
                      .getKeyspace("ks")
                      .orElseThrow()
                      .getTable(elsewhere)
                      .isPresent());
    }
  }

  @Test
  void aWrongKeyIsRefused(CosmosEmulator emulator) {
    assertThat(emulator.key()).endsWith("==");
    assertThat(
            failure(
                () -> sessionOn(emulator).withAuthCredentials(emulator.account(), "wrong").build()))
        .isInstanceOf(AuthenticationException.class);
    assertThat(
            failure(() -> sessionOn(emulator).withAuthCredentials("other", emulator.key()).build()))
        .isInstanceOf(AuthenticationException.class);
  }

  @Test
  void compressionIsRefused(CosmosEmulator emulator) {
    DriverConfigLoader lz4 =
        config().withString(DefaultDriverOption.PROTOCOL_COMPRESSION, "lz4").build();
    assertThat(failure(() -> sessionOn(emulator).withConfigLoader(lz4).build()))
        .hasMessageContaining("Cql request had unsupported headers Compression");
  }

  @Test
  void plainTextWorksOnlyWithTlsOff(CosmosEmulator emulator) {
    assertThatThrownBy(
            () -> sessionOn(emulator).withSslEngineFactory((SslEngineFactory) null).build())
        .isInstanceOf(AllNodesFailedException.class);
    try (CosmosEmulator plain = CosmosEmulator.builder().tls(false).start();
        CqlSession session =
            sessionOn(plain).withSslEngineFactory((SslEngineFactory) null).build()) {
      assertThat(session.execute("SELECT now() FROM system.local")).hasSize(1);
      assertThat(plain.sparkSettings())
          .containsEntry("spark.cassandra.connection.ssl.enabled", "false");
    }
  }

  @Test
  void theConnectorsDefaultCiphersAndTheTrustStoreWork(CosmosEmulator emulator) {
    DriverConfigLoader tls =
        config()
            .withString(DefaultDriverOption.SSL_ENGINE_FACTORY_CLASS, "DefaultSslEngineFactory")
            .withStringList(
                DefaultDriverOption.SSL_CIPHER_SUITES, List.of("TLS_RSA_WITH_AES_128_CBC_SHA"))
            .withBoolean(DefaultDriverOption.SSL_HOSTNAME_VALIDATION, false)
            .withString(DefaultDriverOption.SSL_TRUSTSTORE_PATH, emulator.trustStore().toString())
            .withString(DefaultDriverOption.SSL_TRUSTSTORE_PASSWORD, emulator.trustStorePassword())
            .build();
    long before = emulator.connectionsOpened();
    try (CqlSession session =
        sessionOn(emulator)
            .withSslEngineFactory((SslEngineFactory) null)
            .withConfigLoader(tls)
            .build()) {
      assertThat(session.execute("SELECT key FROM system.local")).hasSize(1);
      assertThat(emulator.connectionsOpened()).isGreaterThanOrEqualTo(before + 2);
    }
  }

  @Test
  void theCertificateHoldsOneDnsName() throws IOException {
    CosmosEmulator.Builder builder =
        CosmosEmulator.builder().hostName("acme.example").account("acme").key("k==");
    try (CosmosEmulator named = builder.start();
        CosmosEmulator misnamed = builder.certificateName("other.example").start()) {
      assertThat(named.connectionString())
          .isEqualTo("HostName=acme.example;Username=acme;Password=k==;Port=" + named.port());
      assertThat(handshake(named, "acme.example")).startsWith("TLSv1.3");
      assertThatThrownBy(() -> handshake(named, "127.0.0.1"))
          .isInstanceOf(SSLHandshakeException.class);
      assertThatThrownBy(() -> handshake(misnamed, "acme.example"))
          .isInstanceOf(SSLHandshakeException.class);
    }
  }

  @Test
  void protocolsAndCipherSuitesCanBeNarrowed() throws IOException {
    String suite = "TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256";
    try (CosmosEmulator emulator =
        CosmosEmulator.builder().tlsProtocols("TLSv1.2").cipherSuites(suite).start()) {
      assertThat(handshake(emulator, "localhost")).isEqualTo("TLSv1.2 " + suite);
    }
    assertThatThrownBy(() -> CosmosEmulator.builder().tlsProtocols("TLSv9").start())
        .hasMessageStartingWith("Cannot set tlsProtocols to [TLSv9]");
  }

  @Test
  void aTakenPortIsNamed(CosmosEmulator emulator) {
    assertThatThrownBy(() -> CosmosEmulator.builder().port(emulator.port()).start())
        .hasMessageStartingWith("Cannot listen on 127.0.0.1:" + emulator.port());
  }

  @Test
  void everyThreadOfTheEmulatorIsADaemon() {
    assertThat(Thread.getAllStackTraces().keySet())
        .filteredOn(thread -> thread.getName().startsWith("cosmos-emulator"))
        .isNotEmpty()
        .allMatch(Thread::isDaemon);
  }

  private static DriverConfigLoader withSchema() {
    return config().withBoolean(DefaultDriverOption.METADATA_SCHEMA_ENABLED, true).build();
  }

  /** Verifies the certificate against {@code name}, which is not looked up. */
  private static String handshake(CosmosEmulator emulator, String name) throws IOException {
    try (Socket socket = new Socket(loopback(1), emulator.port());
        SSLSocket tls =
            (SSLSocket)
                emulator
                    .sslContext()
                    .getSocketFactory()
                    .createSocket(socket, name, emulator.port(), true)) {
      SSLParameters parameters = tls.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      tls.setSSLParameters(parameters);
      tls.startHandshake();
      return tls.getSession().getProtocol() + " " + tls.getSession().getCipherSuite();
    }
  }
}
