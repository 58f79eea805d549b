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
import org.apache.spark.sql.streaming.StreamingQuery;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Each step in Delta takes seconds, so each test tells one long story. */
class MirrorIT {
  @RegisterExtension
  static final SparkFixture cosmos =
      new SparkFixture()
          .set("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
          .set("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
          .set("spark.delta.logStore.class", CrashingLog.class.getName())
          .set("spark.databricks.delta.snapshotPartitions", "1")
          .set("spark.sql.codegen.wholeStage", "false");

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
      MirrorTable stored = MirrorTable.open(cosmos.spark(), folder.toString(), name);
      Dataset<Row> before = stored.snapshot();
      cosmos.cql("ALTER TABLE $ks.live ADD extra int");
      cosmos.query(
          "BEGIN BATCH UPDATE $ks.live SET value = 'v1' WHERE id = 1 UPDATE $ks.live SET gone = true WHERE id = 2 APPLY BATCH");
      query.processAllAvailable();
      query.stop();
      assertThat(
              stored.removeAbsent(
                  before,
                  cosmos.spark().sql("SELECT 0 AS id"),
                  Source.read(cosmos.spark(), name).primaryKey()))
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
    Source source = Source.read(cosmos.spark(), new TableName(cosmos.keyspace(), "small"));
    Dataset<Row> twice = cosmos.spark().sql("VALUES (1, 'old'), (1, 'new')").toDF("id", "value");
    MirrorTable stored =
        MirrorTable.openOrCreate(
            cosmos.spark(),
            folder.toString(),
            source.table(),
            source.account(),
            "",
            twice.schema());
    Merger merger = new Merger(stored, source, twice.schema(), "", false);
    cosmos.spark().sparkContext().setLocalProperty("sql.streaming.queryId", "a query");

    try {
      merger.call(twice, 8L);
      merger.call(cosmos.spark().sql("VALUES (2, 'other')").toDF("id", "value"), 9L);
    } finally {
      cosmos.spark().sparkContext().setLocalProperty("sql.streaming.queryId", null);
    }

    Dataset<Row> rows = mirror("small").load();
    assertThat(collect(rows)).containsExactlyInAnyOrder(List.of(1, "new"), List.of(2, "other"));
    assertThat(rows.inputFiles()).hasSize(1);
    assertThatIllegalStateException()
        .isThrownBy(() -> stored.checkAccount("elsewhere"))
        .withMessageContaining("not at elsewhere");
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

  private long merges() {
    return DeltaTable.forPath(cosmos.spark(), folder.toString())
        .history()
        .where("operation = 'MERGE'")
        .count();
  }
}
