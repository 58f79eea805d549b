package dev.cosmoscassandra.spark.internal.changefeed;

import static dev.cosmoscassandra.spark.testing.Feeds.drain;
import static dev.cosmoscassandra.spark.testing.Feeds.into;
import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static dev.cosmoscassandra.spark.testing.SparkFixture.expectedRows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Requests;
import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.spark.metrics.CosmosMetrics;
import dev.cosmoscassandra.spark.testing.Feeds;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.DataStreamReader;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryProgress;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@SuppressWarnings("serial") // Spark's function types are serializable
class ChangeFeedIT {
  @RegisterExtension static final SparkFixture cosmos = new SparkFixture();

  @TempDir Path checkpoint;

  private static DataStreamReader feed(String table) {
    return Feeds.reader(cosmos, table);
  }

  private static void create(String table, int throughput, int rows) {
    cosmos.createTable(table, ID_AND_VALUE, throughput);
    cosmos.seed(table, rows);
  }

  @Test
  void availableNowReadsAllRangesInBoundedBatchesThroughEmptyPages() throws Exception {
    create("backlog", 18_000, 1000);
    cosmos
        .emulator()
        .inject(Fault.emptyPage().on(Requests.reads(cosmos.keyspace(), "backlog")).times(9));
    List<List<Object>> rows = new CopyOnWriteArrayList<>();

    StreamingQuery query =
        into(rows, feed("backlog").option("maxRowsPerTrigger", 400).load(), checkpoint)
            .trigger(Trigger.AvailableNow())
            .start();
    query.awaitTermination();

    assertThat(rows).containsExactlyInAnyOrderElementsOf(expectedRows(1000));
    List<StreamingQueryProgress> batches =
        Arrays.stream(query.recentProgress()).filter(batch -> batch.numInputRows() > 0).toList();
    assertThat(batches)
        .hasSizeGreaterThan(2)
        .allSatisfy(
            batch -> {
              assertThat(batch.numInputRows()).isLessThanOrEqualTo(400);
              assertThat(batch.sources()[0].metrics())
                  .containsEntry("rows", String.valueOf(batch.numInputRows()));
              assertThat(Double.parseDouble(batch.sources()[0].metrics().get("requestUnits")))
                  .isGreaterThan(0.05 * batch.numInputRows());
              assertThat(
                      FeedOffset.parse(
                              batch.sources()[0].endOffset(),
                              new TableName(cosmos.keyspace(), "backlog"))
                          .cursors())
                  .hasSize(3);
            });
    try (Stream<Path> stages = Files.list(checkpoint.resolve("sources/0/staged"))) {
      assertThat(stages).hasSizeLessThanOrEqualTo(2);
    }
  }

  @Test
  @SuppressWarnings("deprecation") // Trigger.Once is still in use
  void withoutRangesOneCursorReadsAThrottledFeedAndThePaceLearnsOfIt() throws Exception {
    create("single", 400, 2000);
    try (CosmosEmulator rangeless =
        CosmosEmulator.builder().feedRanges(false).chargeFactor(5).start()) {
      List<List<Object>> rows = new CopyOnWriteArrayList<>();
      Dataset<Row> feed =
          feed("single")
              .options(rangeless.sparkSettings())
              .option("spark.cassandra.input.fetch.sizeInRows", 150)
              .load();

      into(rows, feed, checkpoint).trigger(Trigger.Once()).start().awaitTermination();

      assertThat(rows).containsExactlyInAnyOrderElementsOf(expectedRows(2000));
      assertThat(rangeless.counters().refusals()).isPositive();
      assertThat(CosmosMetrics.table(cosmos.keyspace(), "single").throttles()).isPositive();
    }
  }

  @Test
  void aBatchEvaluatedInPartOrTwiceSkipsNothingAndCostsNothing() throws Exception {
    create("twice", 6000, 50);
    List<Long> seen = new CopyOnWriteArrayList<>();
    VoidFunction2<Dataset<Row>, Long> manyActions =
        (batch, id) -> {
          long before = cosmos.counters("twice").requests();
          seen.add((long) batch.limit(1).collectAsList().size());
          seen.add(batch.count());
          seen.add(batch.distinct().count());
          seen.add(cosmos.counters("twice").requests() - before);
        };

    StreamingQuery query =
        feed("twice")
            .load()
            .writeStream()
            .option("checkpointLocation", checkpoint.toString())
            .foreachBatch(manyActions)
            .start();
    query.processAllAvailable();
    query.stop();

    assertThat(seen).containsExactly(1L, 50L, 50L, 0L);
  }

  @Test
  void nowMeansTheFirstStartAndANewColumnDoesNoHarm() throws Exception {
    create("growing", 6000, 3);
    Thread.sleep(50);
    assertThat(drain(feed("growing").option("startFrom", "now").load(), checkpoint)).isEmpty();
    cosmos.cql("INSERT INTO $ks.growing (id, value) VALUES (10, 'while stopped')");
    List<List<Object>> rows = new CopyOnWriteArrayList<>();

    StreamingQuery query =
        into(rows, feed("growing").option("startFrom", "now").load(), checkpoint).start();
    query.processAllAvailable();
    cosmos.cql("ALTER TABLE $ks.growing ADD extra int");
    cosmos.cql("UPDATE $ks.growing SET extra = 1, value = 'changed' WHERE id = 0");
    query.processAllAvailable();
    query.stop();
    cosmos.cql("UPDATE $ks.growing SET extra = 2 WHERE id = 1");

    assertThat(rows).containsExactly(List.of(10, "while stopped"), List.of(0, "changed"));
    assertThat(drain(feed("growing").load(), checkpoint)).containsExactly(List.of(1, 2, "v1"));
  }

  @Test
  void aStreamKeepsTheAccountThatItsOwnSessionNamedWhenItWasLoaded() throws Exception {
    create("pinned", 6000, 2);
    List<List<Object>> rows = new CopyOnWriteArrayList<>();
    try (CosmosEmulator other = CosmosEmulator.builder().start()) {
      SparkSession session = cosmos.spark().newSession();
      Feeds.aim(session, other);
      Dataset<Row> feed = Feeds.reader(session, cosmos, "pinned").load();
      Feeds.aim(session, cosmos.emulator());

      StreamingQuery query = into(rows, feed, checkpoint).start();
      query.processAllAvailable();
      cosmos.query("INSERT INTO $ks.pinned (id, value) VALUES (2, 'v2')");
      query.processAllAvailable();
      query.stop();
    }

    assertThat(rows).containsExactlyInAnyOrderElementsOf(expectedRows(3));
    assertThat(cosmos.counters("pinned").requests()).as("the default account's").isZero();
  }

  @Test
  void aCheckpointThatDoesNotFitIsRefusedAndNothingStartsOver() throws Exception {
    create("first", 6000, 3);
    create("second", 6000, 3);
    assertThat(drain(feed("first").load(), checkpoint)).hasSize(3);

    assertThatThrownBy(() -> drain(feed("second").load(), checkpoint))
        .hasMessageContainingAll(
            "with a checkpoint of " + cosmos.keyspace() + ".first", "its own checkpointLocation");

    cosmos.cql("DROP TABLE $ks.first");
    create("first", 6000, 3);
    assertThatThrownBy(() -> drain(feed("first").load(), checkpoint))
        .hasMessageContainingAll("dropped and created again", "new checkpointLocation");

    Path offset = checkpoint.resolve("offsets/0");
    Files.writeString(offset, Files.readString(offset).replace("{\"version\":2", "{\"version\":3"));
    Files.deleteIfExists(checkpoint.resolve("offsets/.0.crc"));
    assertThatThrownBy(() -> drain(feed("first").load(), checkpoint))
        .hasMessageContaining("checkpoint of version 3");
  }

  @Test
  void aStreamWritesToATableWithATtlAndAnAggregateUpdatesAnother() throws Exception {
    create("events", 6000, 150);
    cosmos.createTable("recent", ID_AND_VALUE, 400);
    cosmos.createTable("totals", "parity int PRIMARY KEY, count bigint", 400);
    cosmos.emulator().resetCounters();

    StreamingQuery copy =
        feed("events")
            .load()
            .writeStream()
            .format("org.apache.spark.sql.cassandra")
            .option("keyspace", cosmos.keyspace())
            .option("table", "recent")
            .option("ttl", 600)
            .option("checkpointLocation", checkpoint.resolve("copy").toString())
            .start();
    StreamingQuery totals =
        feed("events")
            .load()
            .selectExpr("id % 2 AS parity")
            .groupBy("parity")
            .count()
            .writeStream()
            .outputMode("update")
            .option("checkpointLocation", checkpoint.resolve("totals").toString())
            .foreachBatch(
                (VoidFunction2<Dataset<Row>, Long>) (batch, id) -> cosmos.write(batch, "totals"))
            .start();
    totals.processAllAvailable();
    cosmos.cql("INSERT INTO $ks.events (id, value) VALUES (150, 'v150')");
    for (StreamingQuery query : List.of(copy, totals)) {
      query.processAllAvailable();
      query.stop();
    }

    cosmos.assertHolds("recent", 151);
    assertThat(cosmos.counters("recent").refusals()).isLessThan(50);
    assertThat(cosmos.query("SELECT ttl(value) FROM $ks.recent"))
        .allSatisfy(row -> assertThat((Integer) row.get(0)).isBetween(1, 600));
    assertThat(cosmos.contents("totals"))
        .containsExactlyInAnyOrder(List.of(0, 76L), List.of(1, 75L));
  }
}
