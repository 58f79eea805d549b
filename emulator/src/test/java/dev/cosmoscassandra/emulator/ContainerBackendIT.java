package dev.cosmoscassandra.emulator;

import static dev.cosmoscassandra.emulator.Clients.charge;
import static dev.cosmoscassandra.emulator.Clients.connect;
import static org.assertj.core.api.Assertions.assertThat;

import com.datastax.oss.driver.api.core.CqlSession;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;

class ContainerBackendIT {
  // Asking Testcontainers would make it probe sockets.
  static boolean dockerIsPresent() {
    return System.getenv("DOCKER_HOST") != null || Files.exists(Path.of("/var/run/docker.sock"));
  }

  @Test
  @EnabledIf(value = "dockerIsPresent", disabledReason = "needs Docker")
  void theGatewayFrontsAContainer() {
    System.setProperty("emulator.backend", "container");
    try (CosmosEmulator emulator = CosmosEmulator.builder().start();
        CqlSession session = connect(emulator)) {
      session.execute("CREATE KEYSPACE boxed WITH cosmosdb_provisioned_throughput=1000");
      session.execute("CREATE TABLE boxed.t (k int PRIMARY KEY)");
      assertThat(charge(session.execute("INSERT INTO boxed.t (k) VALUES (1)"))).isEqualTo(7);
      assertThat(session.execute("SELECT * FROM boxed.t")).hasSize(1);
    } finally {
      System.clearProperty("emulator.backend");
    }
  }
}
