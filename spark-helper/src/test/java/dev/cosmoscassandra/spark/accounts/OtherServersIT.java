package dev.cosmoscassandra.spark.accounts;

import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.datastax.oss.driver.api.core.ProtocolVersion;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Requests;
import dev.cosmoscassandra.spark.metrics.CosmosMetrics;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A server that is not an account is left alone, and an account is known by any of its signs. */
class OtherServersIT {
  private static final String HOST = "spark.cassandra.connection.host";
  private static final String CAP = "spark.cosmosCassandra.throughput.limit";

  @RegisterExtension static final SparkFixture cosmos = new SparkFixture();

  @Test
  void plainCassandraGetsNoCapNoAdviceAndItsOwnProtocol() {
    cosmos.createTable("plain", ID_AND_VALUE, 400);
    String host = "127.0.0.1:" + cosmos.emulator().backendAddress().getPort();
    cosmos.spark().conf().set(HOST, host);
    // Were it applied, these rows would take over an hour and the job would meet its deadline.
    cosmos.spark().conf().set(CAP, "1");
    cosmos.spark().conf().set("spark.cosmosCassandra.retry.deadline", "3s");

    cosmos.write(cosmos.rows(1000), "plain");

    cosmos.assertHolds("plain", 1000);
    assertThat(CosmosMetrics.tables()).noneMatch(table -> table.account().equals(host));
    ProtocolVersion spoken =
        cosmos.connector().jWithSessionDo(session -> session.getContext().getProtocolVersion());
    assertThat(spoken).isEqualTo(ProtocolVersion.V5);
  }

  @Test
  void itsCertificateIsTakenAsTheConnectorTakesItAndItsErrorsAreTheDrivers() {
    cosmos.createTable("named", ID_AND_VALUE, 400);
    try (CosmosEmulator plain =
        CosmosEmulator.builder()
            .clusterName("Plain")
            .reportCharges(false)
            .key("password")
            .certificateName("other.example")
            .start()) {
      Map<String, String> options = plain.sparkSettings();
      cosmos.writer(cosmos.rows(3), "named").options(options).save();
      cosmos.assertHolds("named", 3);

      plain.inject(
          Fault.error(CqlError.WRITE_FAILURE).on(Requests.writes(cosmos.keyspace(), "named")));
      assertThatThrownBy(() -> cosmos.writer(cosmos.rows(1), "named").options(options).save())
          .hasMessageContaining("Cassandra failure during write")
          .hasMessageNotContaining("Cosmos");
      assertThatThrownBy(
              () ->
                  cosmos
                      .reader("named")
                      .options(options)
                      .option("spark.cosmosCassandra.tls.verifyHostName", true)
                      .load())
          .hasMessageContaining("certificate is for another host name");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "CosmosProd, false, by_name",
    "Other, true, by_charges",
    "Other, false, by_throttles"
  })
  void anAccountIsPacedOnceItGivesItselfAway(String cluster, boolean charges, String table) {
    cosmos.createTable(table, ID_AND_VALUE, 400);
    try (CosmosEmulator account =
        CosmosEmulator.builder().clusterName(cluster).reportCharges(charges).start()) {
      cosmos.writer(cosmos.rows(150), table).options(account.sparkSettings()).save();

      cosmos.assertHolds(table, 150);
      assertThat(CosmosMetrics.table(cosmos.keyspace(), table).requests()).isPositive();
      assertThat(account.counters().refusals()).isLessThan(150);
    }
  }
}
