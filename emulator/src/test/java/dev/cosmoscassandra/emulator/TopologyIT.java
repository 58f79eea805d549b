package dev.cosmoscassandra.emulator;

import static dev.cosmoscassandra.emulator.Clients.EAST;
import static dev.cosmoscassandra.emulator.Clients.WEST;
import static dev.cosmoscassandra.emulator.Clients.config;
import static dev.cosmoscassandra.emulator.Clients.failure;
import static dev.cosmoscassandra.emulator.Clients.insert;
import static dev.cosmoscassandra.emulator.Clients.loopback;
import static dev.cosmoscassandra.emulator.Clients.newTable;
import static dev.cosmoscassandra.emulator.Clients.sessionOn;
import static dev.cosmoscassandra.emulator.Clients.storedKeys;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.metadata.Node;
import com.datastax.oss.driver.api.core.metadata.NodeState;
import com.datastax.oss.driver.api.core.servererrors.InvalidQueryException;
import com.datastax.oss.driver.api.core.servererrors.OverloadedException;
import com.datastax.oss.driver.api.core.servererrors.UnauthorizedException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TopologyIT {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  @Test
  void aRestartKeepsThePortButNotTheHostIdOrPreparedStatements() {
    DriverConfigLoader lazy =
        config().withBoolean(DefaultDriverOption.REPREPARE_ENABLED, false).build();
    try (CosmosEmulator emulator = CosmosEmulator.builder().start();
        CqlSession session = sessionOn(emulator).withConfigLoader(lazy).build()) {
      PreparedStatement hostId = session.prepare("SELECT host_id FROM system.local");
      UUID before = session.execute(hostId.bind()).one().getUuid(0);
      Injection prepares = emulator.inject(Fault.hold(Duration.ZERO).on(Requests.prepares()));

      emulator.stop();
      assertThatThrownBy(() -> new Socket(loopback(1), emulator.port()).close())
          .isInstanceOf(ConnectException.class);
      emulator.restart();

      await()
          .atMost(PATIENCE)
          .ignoreExceptions()
          .until(() -> !session.execute(hostId.bind()).one().getUuid(0).equals(before));
      assertThat(prepares.hits()).isPositive();
    }
  }

  @Test
  void itRestartsAtAnotherLoopbackAddressOnly() throws IOException {
    CosmosEmulator emulator = CosmosEmulator.builder().tls(false).start();
    try (emulator) {
      for (int i = 0; i < 20; i++) {
        emulator.restart();
      }
      emulator.restartAt(loopback(9));
      try (CqlSession session =
          CqlSession.builder()
              .addContactPoint(new InetSocketAddress(loopback(9), emulator.port()))
              .withLocalDatacenter(WEST)
              .withAuthCredentials(emulator.account(), emulator.key())
              .withConfigLoader(config().build())
              .build()) {
        assertThat(session.execute("SELECT rpc_address FROM system.local").one().getInetAddress(0))
            .isEqualTo(loopback(9));
      }
      assertThatThrownBy(() -> new Socket(loopback(1), emulator.port()).close())
          .isInstanceOf(ConnectException.class);
      InetAddress outside = InetAddress.getByAddress(new byte[] {(byte) 192, 0, 2, 1});
      assertThatThrownBy(() -> emulator.restartAt(outside))
          .hasMessageStartingWith("Cannot restart at 192.0.2.1");
    }
    assertThatThrownBy(emulator::restart).hasMessageStartingWith("Cannot start a closed emulator");
    assertThat(emulator.trustStore()).doesNotExist();
  }

  @Test
  void aReadRegionRefusesWritesAndMetersItsOwnBudget() {
    try (Connected west =
            Connected.to(CosmosEmulator.builder().regions(WEST, EAST).chargeFactor(1e6));
        CqlSession east = sessionOn(west.emulator(), EAST).build()) {
      String table = newTable(west.emulator(), 0);
      String read = "SELECT * FROM ks." + table;
      west.session().execute(insert(west.session(), table).bind(1, "v"));
      assertThat(failure(() -> west.session().execute(read)))
          .isInstanceOf(OverloadedException.class);

      assertThat(east.execute(read)).hasSize(1);
      assertThat(failure(() -> east.execute("DELETE FROM ks." + table + " WHERE k = 1")))
          .isInstanceOf(UnauthorizedException.class);
      west.emulator()
          .inject(
              Fault.error(CqlError.INVALID)
                  .on(Requests.inRegion(EAST))
                  .on(Requests.reads("ks", table)));
      assertThat(failure(() -> east.execute(read))).isInstanceOf(InvalidQueryException.class);
      assertThat(west.emulator().requestsIn(WEST)).isEqualTo(2);
      assertThat(west.emulator().requestsIn(EAST)).isEqualTo(3);
      assertThatThrownBy(() -> west.emulator().requestsIn("Mars"))
          .hasMessage("Cannot find the region Mars: choose from [West US, East US]");
    }
  }

  @Test
  void multiRegionWritesRuleOutConditionalOnes() {
    try (CosmosEmulator emulator =
            CosmosEmulator.builder().regions(WEST, EAST).multiRegionWrites(true).start();
        CqlSession east = sessionOn(emulator, EAST).build()) {
      String table = newTable(emulator, 0);
      east.execute("INSERT INTO ks." + table + " (k) VALUES (1)");
      assertThat(
              failure(
                  () -> east.execute("INSERT INTO ks." + table + " (k) VALUES (2) IF NOT EXISTS")))
          .hasMessageStartingWith("Lightweight transactions are not implemented");
      assertThat(storedKeys(emulator, table)).containsExactly(1);
      assertThat(east.checkSchemaAgreement()).isTrue();
    }
  }

  @Test
  void theDriverFollowsARegionThatAppearsStopsAndReturns() {
    try (CosmosEmulator emulator = CosmosEmulator.builder().regions(WEST, EAST).start()) {
      emulator.hideRegion(EAST);
      try (CqlSession session = sessionOn(emulator, EAST).build()) {
        assertThat(eastIn(session)).isEmpty();
        emulator.announceRegion(EAST);
        awaitEast(session, NodeState.UP);
        assertThat(eastIn(session).orElseThrow().getEndPoint().resolve())
            .isEqualTo(new InetSocketAddress(loopback(2), emulator.port()));
        emulator.stopRegion(EAST);
        awaitEast(session, NodeState.DOWN);
        emulator.startRegion(EAST);
        awaitEast(session, NodeState.UP);
        emulator.hideRegion(EAST);
        await().atMost(PATIENCE).until(() -> eastIn(session).isEmpty());
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"WITHOUT_TOKENS, 0, 1", "DUPLICATE_TOKENS, 64, 2"})
  void peersCanHoldAnOddRow(PeerRows rows, int tokens, int nodes) {
    try (Connected cosmos = Connected.to(CosmosEmulator.builder().peers(rows))) {
      Set<String> own =
          cosmos.session().execute("SELECT tokens FROM system.local").one().getSet(0, String.class);
      Set<String> peers =
          cosmos.session().execute("SELECT tokens FROM system.peers").one().getSet(0, String.class);
      assertThat(peers).hasSize(tokens).isSubsetOf(own);
      assertThat(cosmos.session().getMetadata().getNodes()).hasSize(nodes);
    }
  }

  private static void awaitEast(CqlSession session, NodeState state) {
    await()
        .atMost(PATIENCE)
        .until(() -> eastIn(session).filter(node -> node.getState() == state).isPresent());
  }

  private static Optional<Node> eastIn(CqlSession session) {
    return session.getMetadata().getNodes().values().stream()
        .filter(node -> EAST.equals(node.getDatacenter()))
        .findFirst();
  }
}
