package dev.cosmoscassandra.spark.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Injection;
import dev.cosmoscassandra.emulator.Request;
import dev.cosmoscassandra.spark.testing.Live;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CosmosDoctorIT {
  private static final String ACCOUNT = "spark.cosmosCassandra.connectionString";

  @RegisterExtension
  static final SparkFixture cosmos =
      new SparkFixture().on(CosmosEmulator.builder().regions("West US", "East US"));

  private static Diagnosis with(Map<String, String> settings) {
    SparkSession session = cosmos.spark().newSession();
    settings.forEach(session.conf()::set);
    return CosmosDoctor.examine(session);
  }

  private static void assertFails(Map<String, String> settings, String check, String remedy) {
    Diagnosis diagnosis = with(settings);

    assertThat(diagnosis.isHealthy()).isFalse();
    assertThat(diagnosis.toString().lines().filter(line -> line.startsWith("FAIL")))
        .singleElement()
        .asString()
        .startsWith("FAIL  " + check)
        .contains(remedy);
  }

  @Test
  @Live
  void aHealthyAccountPassesEveryCheck() {
    Diagnosis diagnosis = CosmosDoctor.examine(cosmos.spark());

    assertThat(diagnosis.toString().lines()).hasSize(9).allMatch(line -> line.startsWith("ok "));
    assertThat(diagnosis.isHealthy()).isTrue();
  }

  @Test
  void itSendsNothingButSystemQueries() {
    List<Request.Kind> harmless = List.of(Request.Kind.SYSTEM, Request.Kind.HEARTBEAT);
    try (Injection others =
        cosmos
            .emulator()
            .inject(Fault.dropConnection().on(request -> !harmless.contains(request.kind())))) {
      assertThat(with(Map.of()).toString()).contains("East US, West US", "64 ranges");
      assertThat(others.hits()).isZero();
    }
  }

  @Test
  void eachStepThatFailsIsNamedWithItsRemedy() {
    String account = cosmos.emulator().connectionString();
    assertFails(Map.of("spark.cosmosCassandra.retry.deadlin", "1s"), "settings", "retry.deadline");
    assertFails(
        Map.of(
            "spark.cassandra.connection.factory",
            "com.datastax.spark.connector.cql.DefaultConnectionFactory"),
        "settings",
        "spark.plugins=");
    assertFails(Map.of("spark.cassandra.connection.compression", "LZ4"), "settings", "compression");
    assertFails(
        Map.of("spark.cassandra.connection.ssl.enabled", "false"), "TLS", "ssl.enabled=true");
    assertFails(
        Map.of(ACCOUNT, account.replace("Password=", "Password=x")),
        "key",
        "Connection strings page");
    assertFails(
        Map.of("spark.cosmosCassandra.preferredRegions", "eastus, Mars"),
        "regions",
        "no region Mars");
    try (CosmosEmulator stopped = CosmosEmulator.builder().start()) {
      stopped.stop();
      assertFails(Map.of(ACCOUNT, stopped.connectionString()), "port", "firewall");
    }
  }

  @Test
  void doubtfulSettingsAndMissingChargesAreWarnings() {
    try (CosmosEmulator uncharged = CosmosEmulator.builder().reportCharges(false).start()) {
      Diagnosis diagnosis =
          with(
              Map.of(
                  ACCOUNT,
                  uncharged.connectionString(),
                  "spark.cassandra.connection.ssl.trustStore.path",
                  uncharged.trustStore().toString(),
                  "spark.cassandra.output.concurrent.writes",
                  "5",
                  "spark.cassandra.input.consistency.level",
                  "QUORUM"));

      assertThat(diagnosis.isHealthy()).as(diagnosis.toString()).isTrue();
      assertThat(diagnosis.toString().lines().filter(line -> line.startsWith("WARN")))
          .satisfiesExactly(
              line -> assertThat(line).contains("concurrent.writes=5"),
              line -> assertThat(line).contains("consistency.level=QUORUM"),
              line -> assertThat(line).contains("no RequestCharge"));
    }
  }
}
