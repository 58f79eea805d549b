package dev.cosmoscassandra.spark.internal.changefeed;

import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static dev.cosmoscassandra.spark.testing.SparkFixture.collect;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.cosmoscassandra.spark.testing.Feeds;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A stream dies at every stage, while two writers compete with it for a small budget. */
@SuppressWarnings("serial") // Spark's function types are serializable
class FeedRestartsIT {
  private static final List<String> FILES =
      List.of(".*/staged/[^/]+/[0-9a-f-]{36}", ".*/manifest", ".*/offsets/\\d+", ".*/commits/\\d+");

  /** Rows until a task fails in mid-batch. */
  private static final AtomicInteger FUSE = new AtomicInteger(-1);

  @RegisterExtension
  static final SparkFixture cosmos =
      new SparkFixture().set(CrashingFiles.SETTING, CrashingFiles.class.getName());

  @TempDir Path folder;

  @Test
  void aFileSinkGetsEachInsertedRowExactlyOnce() throws Exception {
    String out = folder.resolve("out").toString();

    crashEverywhere(
        "inserts",
        n -> cosmos.cql("INSERT INTO $ks.inserts (id, value) VALUES (?, 'new')", n),
        stream -> stream.format("parquet").option("path", out));

    assertThat(collect(cosmos.spark().read().parquet(out)))
        .containsExactlyInAnyOrderElementsOf(cosmos.contents("inserts"));
  }

  @Test
  void anUpsertingSinkEndsWithTheLatestVersionOfEveryRow() throws Exception {
    Map<Object, List<Object>> sink = new ConcurrentHashMap<>();
    Map<Long, List<List<Object>>> batches = new ConcurrentHashMap<>();
    AtomicInteger replays = new AtomicInteger();
    VoidFunction2<Dataset<Row>, Long> upsert =
        (batch, id) -> {
          List<List<Object>> rows = collect(batch);
          List<List<Object>> before = batches.put(id, rows);
          if (before != null) {
            assertThat(rows).as("a replayed batch").isEqualTo(before);
            replays.incrementAndGet();
          }
          rows.forEach(row -> sink.put(row.get(0), row));
        };

    crashEverywhere(
        "updates",
        n -> cosmos.cql("UPDATE $ks.updates SET value = ? WHERE id = ?", "version " + n, n % 37),
        stream -> stream.foreachBatch(upsert));

    assertThat(sink.values())
        .hasSize(37)
        .containsExactlyInAnyOrderElementsOf(cosmos.contents("updates"));
    assertThat(replays).hasPositiveValue();
  }

  private void crashEverywhere(
      String table, IntConsumer write, UnaryOperator<DataStreamWriter<Row>> sink) throws Exception {
    cosmos.createTable(table, ID_AND_VALUE, 400);
    cosmos.emulator().setThroughput(cosmos.keyspace(), table, 400, 2);
    DataStreamWriter<Row> stream =
        sink.apply(
            Feeds.reader(cosmos, table)
                .load()
                .filter((FilterFunction<Row>) FeedRestartsIT::burn)
                .writeStream()
                .option("checkpointLocation", folder.resolve("checkpoint").toString()));
    AtomicBoolean writing = new AtomicBoolean(true);
    AtomicInteger count = new AtomicInteger();
    Runnable writer =
        () -> {
          while (writing.get()) {
            write.accept(count.getAndIncrement());
          }
        };
    List<CompletableFuture<Void>> writers =
        Stream.generate(() -> CompletableFuture.runAsync(writer, task -> new Thread(task).start()))
            .limit(2)
            .toList();

    try {
      await().atMost(Duration.ofMinutes(1)).until(() -> cosmos.counters(table).refusals() > 0);
      for (String file : FILES) {
        CrashingFiles.crashAt(file);
        assertThatThrownBy(() -> stream.start().awaitTermination())
            .hasStackTraceContaining(CrashingFiles.CRASH);
      }
      FUSE.set(5);
      assertThatThrownBy(() -> stream.start().awaitTermination())
          .hasStackTraceContaining(CrashingFiles.CRASH);
    } finally {
      writing.set(false);
    }
    writers.forEach(CompletableFuture::join);
    stream.trigger(Trigger.AvailableNow()).start().awaitTermination();
  }

  private static boolean burn(Row unused) {
    if (FUSE.decrementAndGet() == 0) {
      throw new IllegalStateException(CrashingFiles.CRASH);
    }
    return true;
  }
}
