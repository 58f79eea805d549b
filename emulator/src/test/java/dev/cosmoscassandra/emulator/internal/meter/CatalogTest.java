package dev.cosmoscassandra.emulator.internal.meter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cosmoscassandra.emulator.Meter;
import dev.cosmoscassandra.emulator.internal.cql.Statement;
import dev.cosmoscassandra.emulator.internal.cql.TableName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CatalogTest {
  private static final String MANUAL = " WITH cosmosdb_provisioned_throughput=";
  private static final String AUTOSCALE = " WITH cosmosdb_autoscale_max_throughput=";

  private final Catalog catalog = new Catalog(Meter.BUCKET, 1);

  @Test
  void newBudgetsGetTheServicesPartitions() throws Exception {
    run("CREATE TABLE manual ()" + MANUAL + 24_000);
    run("CREATE TABLE auto ()" + AUTOSCALE + 24_000);
    assertThat(budget("manual").partitions()).isEqualTo(4);
    assertThat(budget("auto").partitions()).isEqualTo(3);
    assertThat(budget("unseen").throughput()).isEqualTo(400);
  }

  @ParameterizedTest
  @CsvSource({
    MANUAL + "300, between 400 and 1000000",
    MANUAL + "1000100, between 400 and 1000000",
    MANUAL + "450, increments of 100",
    MANUAL + "-400, between 400",
    MANUAL + "abc, whole number",
    MANUAL + "4.5, whole number",
    AUTOSCALE + "1500, increments of 1000",
    MANUAL + "1000 AND cosmosdb_autoscale_max_throughput=1000, Cannot set both",
    "WITH cosmosdb_speed=1, Unknown property",
    "WITH cosmosdb_cell_level_timestamp=3, true or false"
  })
  void badOptionsAreRefused(String options, String message) {
    assertThatThrownBy(() -> run("CREATE TABLE t () " + options)).hasMessageContaining(message);
  }

  @Test
  void theHighestValueEverRaisesTheFloor() throws Exception {
    run("CREATE TABLE t ()");
    run("ALTER TABLE t" + MANUAL + 100_000);
    run("ALTER TABLE t" + MANUAL + 1000);
    assertThatThrownBy(() -> run("ALTER TABLE t" + MANUAL + 900))
        .hasMessageContaining("between 1000 and");
    run("CREATE TABLE auto ()" + AUTOSCALE + 50_000);
    assertThatThrownBy(() -> run("ALTER TABLE auto" + AUTOSCALE + 4000))
        .hasMessageContaining("between 5000 and");
  }

  @Test
  void theModeCannotChange() throws Exception {
    run("CREATE TABLE auto ()" + AUTOSCALE + 4000);
    assertThatThrownBy(() -> run("ALTER TABLE auto" + MANUAL + 4000))
        .hasMessageStartingWith("Updating offer to manually provisioned");
    assertThatThrownBy(() -> run("ALTER TABLE plain" + AUTOSCALE + 4000))
        .hasMessageStartingWith("Updating offer to autoscale");
  }

  @Test
  void sharedTablesHaveOneBudgetUntilTheKeyspaceIsDropped() throws Exception {
    run("CREATE KEYSPACE ks" + MANUAL + 1000);
    run("CREATE TABLE a ()");
    run("CREATE TABLE b ()");
    run("CREATE TABLE own ()" + MANUAL + 500);
    assertThat(budget("a")).isSameAs(budget("b")).isNotSameAs(budget("own"));
    assertThatThrownBy(() -> run("ALTER TABLE a" + MANUAL + 500))
        .hasMessageStartingWith("Cannot change the throughput of ks.a");
    run("DROP KEYSPACE ks");
    assertThat(budget("own").throughput()).isEqualTo(400);
    assertThatThrownBy(() -> run("ALTER KEYSPACE ks" + MANUAL + 500))
        .hasMessageStartingWith("Cannot change the throughput of ks:");
  }

  private void run(String cql) throws InvalidOptionException {
    Statement.Ddl ddl = (Statement.Ddl) Statement.parse(cql, "ks");
    catalog.plan(ddl.action(), ddl.table(), ddl.options()).apply(0);
  }

  private Budget budget(String table) {
    return catalog.budget(new TableName("ks", table), 0);
  }
}
