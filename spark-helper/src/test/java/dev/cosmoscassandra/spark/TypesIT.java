package dev.cosmoscassandra.spark;

import static dev.cosmoscassandra.spark.testing.SparkFixture.collect;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.spark.testing.Feeds;
import dev.cosmoscassandra.spark.testing.Live;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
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

  /** A CQL type, a literal of it, and how Spark prints that. */
  private record Sample(String type, String literal, String inSpark) {
    Sample(String type, String literal) {
      this(type, literal, literal.replace("'", ""));
    }
  }

  private static final List<Sample> SAMPLES =
      List.of(
          new Sample("ascii", "'plain'"),
          new Sample("bigint", "-9223372036854775808"),
          new Sample("blob", "0x414243", "ABC"),
          new Sample("boolean", "true"),
          new Sample("date", "'2024-02-29'"),
          new Sample("decimal", "12345678901234567890.123456789012345678"),
          new Sample("double", "2.5E-300"),
          new Sample("float", "1.25"),
          new Sample("inet", "'192.0.2.1'"),
          new Sample("int", "2147483647"),
          new Sample("smallint", "-32768"),
          new Sample("text", "'it''s 東京'", "it's 東京"),
          new Sample("time", "'00:00:01.000000002'", "1000000002"),
          new Sample("timestamp", "'2024-02-29 23:59:58.123+0000'", "2024-02-29 23:59:58.123"),
          new Sample("timeuuid", "50554d6e-29bb-11e5-b345-feff819cdc9f"),
          new Sample("tinyint", "-128"),
          new Sample("uuid", "123e4567-e89b-42d3-a456-426614174000"),
          new Sample("varchar", "''"),
          new Sample("varint", "123456789012345678901234567890"),
          new Sample("list<int>", "[2, 1, 2]"),
          new Sample("set<text>", "{'a', 'b'}", "[a, b]"),
          new Sample("map<text, int>", "{'a': 1}", "{a -> 1}"),
          new Sample("list<frozen<set<int>>>", "[{1}, {2, 3}]", "[[1], [2, 3]]"),
          new Sample("tuple<int, text>", "(1, 'one')", "{1, one}"),
          new Sample("frozen<address>", "{street: 'Main', number: 7}", "{Main, 7}"));

  @RegisterExtension
  static final SparkFixture cosmos =
      new SparkFixture()
          .on(CosmosEmulator.builder().chargeFactor(10))
          .set("spark.sql.session.timeZone", "UTC");

  @BeforeAll
  static void seed() {
    cosmos.cql("CREATE TYPE $ks.address (street text, number int)");
    cosmos.createTable("original", columns(), 4000);
    String insert =
        "INSERT INTO $ks.original (id, %s) VALUES (?, %s)"
            .formatted(joined(i -> "c" + i), joined(i -> SAMPLES.get(i).literal()));
    for (int id = 0; id < ROWS - 1; id++) {
      cosmos.query(insert, id);
    }
    // Nulls, but for the tuple: the connector cannot write a null tuple to any server.
    int tuple = SAMPLES.stream().map(Sample::type).toList().indexOf("tuple<int, text>");
    cosmos.query("INSERT INTO $ks.original (id, c" + tuple + ") VALUES (-1, (0, ''))");
  }

  @Test
  void readsEveryType() {
    String[] asText =
        IntStream.range(0, SAMPLES.size())
            .mapToObj(i -> "string(c" + i + ")")
            .toArray(String[]::new);

    assertThat(collect(cosmos.read("original").where("id = 0").selectExpr(asText)))
        .containsExactly(SAMPLES.stream().<Object>map(Sample::inSpark).toList());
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
    return "id int PRIMARY KEY, " + joined(i -> "c" + i + " " + SAMPLES.get(i).type());
  }

  private static String joined(IntFunction<String> part) {
    return IntStream.range(0, SAMPLES.size()).mapToObj(part).collect(Collectors.joining(", "));
  }
}
