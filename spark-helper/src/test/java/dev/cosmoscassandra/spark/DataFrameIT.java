package dev.cosmoscassandra.spark;

import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static dev.cosmoscassandra.spark.testing.SparkFixture.collect;
import static dev.cosmoscassandra.spark.testing.SparkFixture.expectedRows;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.spark.testing.Live;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Tenfold charges let a few rows, which even a busy machine sends quickly, overdraw a table. */
@Live
class DataFrameIT {
  private static final int WRITTEN = 36;
  private static final int SEEDED = 1000;

  @RegisterExtension
  static final SparkFixture cosmos =
      new SparkFixture()
          .on(CosmosEmulator.builder().chargeFactor(10))
          .set("spark.sql.extensions", "com.datastax.spark.connector.CassandraSparkExtensions")
          .set(
              "spark.sql.catalog.cosmos",
              "com.datastax.spark.connector.datasource.CassandraCatalog");

  @Test
  void writesEveryRow() {
    cosmos.createTable("written", ID_AND_VALUE, 1000);

    cosmos.throttled("written", () -> cosmos.write(cosmos.rows(WRITTEN), "written"));

    cosmos.assertHolds("written", WRITTEN);
  }

  @Test
  void readsEveryRowOnceAcrossPages() {
    seeded("scanned");
    DataFrameReader smallPages =
        cosmos.reader("scanned").option("spark.cassandra.input.fetch.sizeInRows", 12);

    assertThrottledRead("scanned", smallPages::load, expectedRows(SEEDED));
  }

  @Test
  void pushesAFilterDown() {
    cosmos.createTable("filtered", "value text, id int, PRIMARY KEY (value, id)", 400);
    cosmos.seed("filtered", SEEDED);
    Supplier<Dataset<Row>> low =
        () -> cosmos.read("filtered").where("id < 900").select("id", "value");

    assertThrottledRead("filtered", low, expectedRows(900));
    assertThat(plan(low.get())).contains("[\"id\" < ?, 900]");
  }

  @Test
  void counts() {
    seeded("counted");
    // A pushed-down count returns one row for each range, and so costs little.
    cosmos.ifEmulated(emulator -> emulator.setThroughput(cosmos.keyspace(), "counted", 250));

    cosmos.throttledRead(
        "counted", () -> assertThat(cosmos.read("counted").count()).isEqualTo(SEEDED));
  }

  @Test
  void aggregates() {
    seeded("summed");

    assertThrottledRead(
        "summed",
        () -> cosmos.read("summed").selectExpr("min(id)", "max(value)", "sum(id)", "avg(id)"),
        List.of(List.of(0, "v999", 499_500L, 499.5)));
  }

  @Test
  void upsertsTheGivenColumnsAndKeepsTheOthers() {
    cosmos.createTable("upserted", ID_AND_VALUE + ", version int", 1000);
    cosmos.seed("upserted", WRITTEN / 2);
    cosmos.query("UPDATE $ks.upserted SET version = -1 WHERE id = 0");
    Dataset<Row> versions = cosmos.rows(WRITTEN).selectExpr("id", "2 AS version");

    cosmos.throttled("upserted", () -> cosmos.write(versions, "upserted"));

    assertThat(cosmos.contents("upserted"))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, WRITTEN)
                .mapToObj(id -> Arrays.<Object>asList(id, id < WRITTEN / 2 ? "v" + id : null, 2))
                .toList());
  }

  @Test
  void writesWithATimeToLive() {
    cosmos.createTable("expiring", ID_AND_VALUE, 1000);

    cosmos.throttled(
        "expiring",
        () -> cosmos.writer(cosmos.rows(WRITTEN), "expiring").option("ttl", 9000).save());

    cosmos.assertHolds("expiring", WRITTEN);
    assertThat(cosmos.query("SELECT ttl(value) FROM $ks.expiring"))
        .allSatisfy(row -> assertThat((Integer) row.get(0)).isBetween(8000, 9000));
  }

  @Test
  void joinsDirectly() {
    cosmos.createTable("joined", ID_AND_VALUE, 400);
    cosmos.seed("joined", 90);
    Dataset<Row> table = cosmos.reader("joined").option("directJoinSetting", "on").load();
    Supplier<Dataset<Row>> joined = () -> cosmos.rows(100).select("id").join(table, "id");

    assertThrottledRead("joined", joined, expectedRows(90));
    assertThat(plan(joined.get())).contains("Cassandra Direct Join");
  }

  @Test
  void copiesATable() {
    cosmos.createTable("original", ID_AND_VALUE, 4000);
    cosmos.createTable("copied", ID_AND_VALUE, 400);
    cosmos.seed("original", 20);

    cosmos.throttled("copied", () -> cosmos.write(cosmos.read("original"), "copied"));

    cosmos.assertHolds("copied", 20);
  }

  @Test
  void createsFillsQueriesAndDropsATableBySql() {
    sql(
        "CREATE TABLE cosmos.$ks.by_sql (id INT, value STRING) USING cassandra PARTITIONED BY (id)");
    cosmos.rows(15).createOrReplaceTempView("source");

    cosmos.throttled("by_sql", () -> sql("INSERT INTO cosmos.$ks.by_sql SELECT * FROM source"));

    cosmos.assertHolds("by_sql", 15);
    assertThat(sql("SELECT id, value FROM cosmos.$ks.by_sql WHERE id IN (0, 1, 2, 99) ORDER BY id"))
        .isEqualTo(expectedRows(3));
    sql("DROP TABLE cosmos.$ks.by_sql");
    assertThat(sql("SHOW TABLES IN cosmos.$ks")).noneMatch(row -> row.contains("by_sql"));
  }

  @Test
  void addsToCountersExactlyOnce() {
    cosmos.createTable("hits", "id int PRIMARY KEY, total counter", 1000);
    Dataset<Row> hits = cosmos.rows(WRITTEN).selectExpr("id % 3 AS id", "bigint(id) AS total");

    cosmos.throttled("hits", () -> cosmos.write(hits, "hits"));

    assertThat(cosmos.contents("hits"))
        .containsExactlyInAnyOrder(List.of(0, 198L), List.of(1, 210L), List.of(2, 222L));
  }

  private static void seeded(String table) {
    cosmos.createTable(table, ID_AND_VALUE, 400);
    cosmos.seed(table, SEEDED);
  }

  private static void assertThrottledRead(
      String table, Supplier<Dataset<Row>> query, List<List<Object>> expected) {
    cosmos.throttledRead(
        table,
        () -> assertThat(collect(query.get())).containsExactlyInAnyOrderElementsOf(expected));
  }

  private static List<List<Object>> sql(String statement) {
    return collect(cosmos.spark().sql(cosmos.expand(statement)));
  }

  private static String plan(Dataset<Row> query) {
    return query.queryExecution().executedPlan().toString();
  }
}
