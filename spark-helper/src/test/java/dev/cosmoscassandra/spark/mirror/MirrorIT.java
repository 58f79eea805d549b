package dev.cosmoscassandra.spark.mirror;

import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static dev.cosmoscassandra.spark.testing.SparkFixture.collect;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Injection;
import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.spark.testing.CqlSample;
import dev.cosmoscassandra.spark.testing.Logs;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import io.delta.tables.DeltaTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Each step in Delta takes seconds, so each test tells one long story. */
class MirrorIT {
  @RegisterExtension static final SparkFixture cosmos = Mirrors.fixture();

  @TempDir Path folder;

  private CosmosMirror mirror(String table) {
    return CosmosMirror.of(cosmos.spark(), cosmos.keyspace(), table, folder.toString());
  }

  private static List<List<Object>> json(Dataset<Row> rows) {
    return collect(rows.selectExpr("to_json(struct(*))"));
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.sorted().toList();
    }
  }

  @Test
  void afterInsertsUpdatesDeletesAKillAndAReconcileItEqualsTheTableForEveryType()
      throws IOException {
    cosmos.cql(CqlSample.CREATE_TYPE);
    cosmos.createTable(
        "everything",
        "id int, \"the; tag\" frozen<map<int, text>>, "
            + CqlSample.columns()
            + ", PRIMARY KEY (id, \"the; tag\")",
        6000);
    String insert =
        "INSERT INTO $ks.everything (id, \"the; tag\", %s) VALUES (?, {1: 'a'}, %s)"
            .formatted(CqlSample.names(), CqlSample.literals());
    for (int id = 0; id < 5; id++) {
      cosmos.query(insert, id);
    }
    CosmosMirror mirror = mirror("everything");
    Instant start = Instant.now();
    mirror.catchUp();
    Dataset<Row> fixed = mirror.load();
    mirror.createTable("everything");
    assertThat(mirror.freshAsOf())
        .get()
        .satisfies(time -> assertThat(time).isBetween(start, Instant.now()));

    cosmos.query(
        "INSERT INTO $ks.everything (id, \"the; tag\", c4, c13) VALUES (9, {}, '1500-01-01', '1800-01-01')");
    cosmos.query(
        "UPDATE $ks.everything SET c0 = 'changed', c1 = null WHERE id = 1 AND \"the; tag\" = {1: 'a'}");
    cosmos.query("DELETE FROM $ks.everything WHERE id IN (2, 3)");
    CrashingLog.crashAtNextCommit();
    assertThatThrownBy(mirror::catchUp).hasMessageContaining(CrashingLog.CRASH);
    mirror.catchUp();
    assertThat(mirror.reconcile()).isEqualTo(2);

    List<List<Object>> table = json(cosmos.read("everything"));
    try (Injection requests =
        cosmos
            .emulator()
            .inject(Fault.hold(Duration.ZERO).on(request -> !request.cql().isEmpty()))) {
      assertThat(json(mirror.load())).hasSize(4).containsExactlyInAnyOrderElementsOf(table);
      assertThat(cosmos.spark().table("everything").select("id").collectAsList()).hasSize(4);
      assertThat(fixed.select("id").collectAsList()).hasSize(5);
      List<Path> before = files();
      cosmos.spark().sql("DROP TABLE everything");
      assertThat(files()).isEqualTo(before);
      assertThat(requests.hits()).isZero();
    }
  }

  @Test
  void runningOnItDeletesSoftlyTakesColumnsOnRequestAndKeepsRowsWrittenDuringAReconcile()
      throws Exception {
    cosmos.createTable("live", ID_AND_VALUE + ", gone boolean", 6000);
    cosmos.seed("live", 3);
    CosmosMirror mirror = mirror("live").withSoftDelete("gone");
    TableName name = new TableName(cosmos.keyspace(), "live");

    try (Logs logs = Logs.capture()) {
      StreamingQuery query = mirror.start(Duration.ofMillis(100));
      query.processAllAvailable();
      // A reconcile, step by step: its scan misses row 1, which is then written again, as it was.
      Dataset<Row> before = new MirrorTable(cosmos.spark(), folder.toString()).snapshot();
      cosmos.cql("ALTER TABLE $ks.live ADD extra int");
      cosmos.query(
          "BEGIN BATCH UPDATE $ks.live SET value = 'v1' WHERE id = 1 UPDATE $ks.live SET gone = true WHERE id = 2 APPLY BATCH");
      query.processAllAvailable();
      query.stop();
      assertThat(
              new Reconciler(cosmos.spark(), folder.toString(), name)
                  .removeAbsent(before, cosmos.spark().sql("SELECT 0 AS id")))
          .isZero();
      assertThat(logs.containing("leaves out the new columns [extra]")).hasSize(1);
    }

    // Spark replays a batch whose commit it has lost. Delta must not apply that again.
    try (Stream<Path> commits = Files.list(folder.resolve("_checkpoint/commits"))) {
      Path last =
          commits
              .filter(file -> file.getFileName().toString().matches("\\d+"))
              .sorted()
              .reduce((a, b) -> b)
              .orElseThrow();
      Files.delete(last);
      Files.deleteIfExists(last.resolveSibling("." + last.getFileName() + ".crc"));
    }
    long merges = merges();
    cosmos.query("UPDATE $ks.live SET extra = 7 WHERE id = 0");
    mirror.withNewColumns().catchUp();

    assertThat(merges()).isEqualTo(merges + 1);
    assertThat(collect(mirror.load().selectExpr("id", "value", "coalesce(extra, -1)")))
        .containsExactlyInAnyOrder(List.of(0, "v0", 7), List.of(1, "v1", -1));

    List<Path> untouched = files();
    assertThatIllegalStateException()
        .isThrownBy(mirror("live")::catchUp)
        .withMessageContaining("withSoftDelete(\"gone\")");
    cosmos.createTable("other", ID_AND_VALUE, 400);
    assertThatIllegalStateException()
        .isThrownBy(mirror("other")::catchUp)
        .withMessageContaining("holds the mirror of " + name);
    assertThatIllegalStateException()
        .isThrownBy(mirror("other")::reconcile)
        .withMessageContaining("holds the mirror of " + name);
    cosmos.cql("DROP TABLE $ks.live");
    cosmos.createTable("live", "id int PRIMARY KEY, value int, gone boolean", 400);
    assertThatIllegalStateException()
        .isThrownBy(mirror::catchUp)
        .withMessageContaining("value has changed from string to int");
    assertThat(files()).isEqualTo(untouched);
  }

  @Test
  void theLastVersionInABatchWinsAndEveryTenthBatchCompacts() {
    cosmos.createTable("small", ID_AND_VALUE, 400);

    MirrorFolder stored = merge("small", 8, "(1, 'old'), (1, 'new')", "(2, 'other')");

    Dataset<Row> rows = mirror("small").load();
    assertThat(collect(rows)).containsExactlyInAnyOrder(List.of(1, "new"), List.of(2, "other"));
    assertThat(rows.inputFiles()).hasSize(1);
    assertThatIllegalStateException()
        .isThrownBy(() -> stored.checkAccount("elsewhere"))
        .withMessageContaining("not at elsewhere");
  }

  @Test
  void withStaticColumnsItEqualsTheTable() {
    cosmos.createTable("statics", "p int, c int, s text static, v text, PRIMARY KEY (p, c)", 6000);
    CosmosMirror mirror = mirror("statics");
    Runnable assertEqual =
        () ->
            assertThat(json(mirror.load()))
                .containsExactlyInAnyOrderElementsOf(json(cosmos.read("statics")));
    String row = "INSERT INTO $ks.statics (p, c, s, v) VALUES (?, ?, ?, 'v')";
    String alone = "UPDATE $ks.statics SET s = ? WHERE p = ?";
    cosmos.query(alone, "before its row", 1);
    cosmos.query(alone, "stays alone", 2);
    cosmos.query(alone, "is deleted", 3);
    for (int p = 4; p <= 6; p++) {
      cosmos.query(row, p, 1, "first");
    }
    mirror.catchUp();
    assertEqual.run();

    cosmos.query("INSERT INTO $ks.statics (p, c, v) VALUES (1, 1, 'v')");
    cosmos.query(row, 4, 2, "changed with another row");
    cosmos.query(alone, "after its row", 5);
    mirror.catchUp();
    assertEqual.run();

    cosmos.query("DELETE FROM $ks.statics WHERE p = 3");
    cosmos.query("DELETE FROM $ks.statics WHERE p = 5 AND c = 1");
    cosmos.query(alone, "found by the scan", 6);
    assertThat(mirror.reconcile()).isEqualTo(2);
    assertEqual.run();
  }

  /** The emulator shows such a write in every row. The service may show it in a row of its own. */
  @Test
  void aStaticValueInARowOfItsOwnGoesToTheRowsOfItsPartition() {
    cosmos.createTable("alone", "p int, c int, s map<int, int> static, PRIMARY KEY (p, c)", 400);

    merge(
        "alone",
        0,
        "(1, null, map(0, 1)), (1, 1, map(0, 1)), (1, 2, map(0, 2)), (2, 1, map(0, 1))",
        "(2, int(null), map(0, 3))");

    assertThat(collect(mirror("alone").load().selectExpr("p", "c", "s[0]")))
        .containsExactlyInAnyOrder(List.of(1, 1, 2), List.of(1, 2, 2), List.of(2, 1, 3));
  }

  @Test
  void aMirrorInFormatOneResumesWithTheBatchThatItHadPlanned() throws Exception {
    try (FormatOneMirror released = new FormatOneMirror(cosmos, folder)) {
      CosmosMirror mirror = released.mirror();
      assertThat(mirror.load().count()).isEqualTo(3);
      assertThat(mirror.freshAsOf()).isPresent();
      cosmos.query("DELETE FROM released.orders WHERE id = 0");
      assertThat(mirror.reconcile()).isEqualTo(1);
      cosmos.query("INSERT INTO released.orders (id, value) VALUES (5, 'v5')");

      mirror.catchUp();

      assertThat(collect(mirror.load()))
          .containsExactlyInAnyOrderElementsOf(SparkFixture.expectedRows(6).subList(1, 6));
      assertThat(folder.resolve("_checkpoint/sources/0/staged/2")).doesNotExist();
    }
  }

  @Test
  void aFolderWithOtherDataIsRefusedAndLeftAlone() throws IOException {
    cosmos.createTable("homeless", ID_AND_VALUE, 400);
    assertThatIllegalStateException()
        .isThrownBy(mirror("homeless")::load)
        .withMessageContaining("no mirror yet");
    Path notes = Files.writeString(folder.resolve("notes.txt"), "mine");

    assertThatIllegalStateException()
        .isThrownBy(mirror("homeless")::catchUp)
        .withMessageContaining("holds other data");
    assertThat(files()).containsExactly(folder, notes);

    Files.delete(notes);
    DeltaTable.create(cosmos.spark()).location(folder.toString()).addColumn("id", "int").execute();
    List<Path> before = files();
    assertThatIllegalStateException()
        .isThrownBy(mirror("homeless")::catchUp)
        .withMessageContaining("a Delta table that is no mirror");
    assertThat(files()).isEqualTo(before);
  }

  /** Merges batches, each given as SQL values, as a stream would. */
  private MirrorFolder merge(String table, long firstBatchId, String... batches) {
    SparkSession spark = cosmos.spark();
    SourceTable source = new SourceTable(spark, new TableName(cosmos.keyspace(), table));
    MirrorFolder stored = MirrorFolder.openOrCreate(spark, folder.toString(), source, "");
    BatchMerger merger = new BatchMerger(stored, source, stored.table(spark).schema());
    spark.sparkContext().setLocalProperty("sql.streaming.queryId", "a query");
    try {
      for (int i = 0; i < batches.length; i++) {
        merger.merge(
            spark.sql("VALUES " + batches[i]).toDF(source.schema().fieldNames()), firstBatchId + i);
      }
    } finally {
      spark.sparkContext().setLocalProperty("sql.streaming.queryId", null);
    }
    return stored;
  }

  private long merges() {
    return DeltaTable.forPath(cosmos.spark(), folder.toString())
        .history()
        .where("operation = 'MERGE'")
        .count();
  }
}
