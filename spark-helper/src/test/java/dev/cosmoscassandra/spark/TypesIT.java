package dev.cosmoscassandra.spark;

import static dev.cosmoscassandra.spark.testing.SparkFixture.collect;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.spark.testing.CqlSample;
import dev.cosmoscassandra.spark.testing.Feeds;
import dev.cosmoscassandra.spark.testing.Live;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Every type that the service lists, but for counters, which have a test of their own. */
@Live
class TypesIT {
  private static final int ROWS = 20;

  @RegisterExtension
  static final SparkFixture cosmos =
      new SparkFixture()
          .on(CosmosEmulator.builder().chargeFactor(10))
          .set("spark.sql.session.timeZone", "UTC");

  @BeforeAll
  static void seed() {
    cosmos.cql(CqlSample.CREATE_TYPE);
    cosmos.createTable("original", columns(), 4000);
    String insert =
        "INSERT INTO $ks.original (id, %s) VALUES (?, %s)"
            .formatted(CqlSample.names(), CqlSample.literals());
    for (int id = 0; id < ROWS - 1; id++) {
      cosmos.query(insert, id);
    }
    // Nulls, but for the tuple: the connector cannot write a null tuple to any server.
    int tuple = CqlSample.ALL.stream().map(CqlSample::type).toList().indexOf("tuple<int, text>");
    cosmos.query("INSERT INTO $ks.original (id, c" + tuple + ") VALUES (-1, (0, ''))");
  }

  @Test
  void readsEveryType() {
    String[] asText =
        IntStream.range(0, CqlSample.ALL.size())
            .mapToObj(i -> "string(c" + i + ")")
            .toArray(String[]::new);

    assertThat(collect(cosmos.read("original").where("id = 0").selectExpr(asText)))
        .containsExactly(CqlSample.ALL.stream().<Object>map(CqlSample::inSpark).toList());
  }

  @Test
  void writesEveryTypeAndNulls() {
    cosmos.createTable("copied", columns(), 400);

    cosmos.throttled("copied", () -> cosmos.write(cosmos.read("original"), "copied"));

    assertThat(cosmos.contents("copied"))
        .hasSize(ROWS)
        .containsExactlyInAnyOrderElementsOf(cosmos.contents("original"));
  }

  @Test
  void theChangeFeedGivesTheSchemaAndTheValuesOfABatchRead(@TempDir Path checkpoint)
      throws Exception {
    Dataset<Row> feed = Feeds.reader(cosmos, "original").load();
    String json = "to_json(struct(*))";

    assertThat(feed.schema()).isEqualTo(cosmos.read("original").schema());
    assertThat(Feeds.catchUp(feed.selectExpr(json), checkpoint))
        .hasSize(ROWS)
        .containsExactlyInAnyOrderElementsOf(collect(cosmos.read("original").selectExpr(json)));
  }

  private static String columns() {
    return "id int PRIMARY KEY, " + CqlSample.columns();
  }
}
