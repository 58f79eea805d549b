package dev.cosmoscassandra.spark.internal.changefeed;

import static dev.cosmoscassandra.spark.testing.Feeds.catchUp;
import static dev.cosmoscassandra.spark.testing.Feeds.into;
import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static dev.cosmoscassandra.spark.testing.SparkFixture.expectedRows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Injection;
import dev.cosmoscassandra.emulator.Requests;
import dev.cosmoscassandra.emulator.ThrottledFeed;
import dev.cosmoscassandra.spark.testing.Feeds;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** When a run ends, on a feed whose pages are short and whose throttles look like its tip. */
@SuppressWarnings("try") // an injection works by being open
class FeedTipIT {
  @RegisterExtension
  static final SparkFixture cosmos =
      new SparkFixture()
          .on(CosmosEmulator.builder().feedPageRows(20).throttledFeed(ThrottledFeed.LIKE_THE_TIP));

  @TempDir Path checkpoint;

  private static void create(String table, int throughput, int rows) {
    cosmos.createTable(table, ID_AND_VALUE, throughput);
    cosmos.seed(table, rows);
  }

  private static Injection onReads(String table, Fault fault) {
    return cosmos.emulator().inject(fault.on(Requests.reads(cosmos.keyspace(), table)));
  }

  @Test
  void availableNowReadsEveryRangePastItsShortPages() throws Exception {
    create("short_pages", 18_000, 3000);

    assertThat(catchUp(Feeds.reader(cosmos, "short_pages").load(), checkpoint))
        .hasSize(3000)
        .containsExactlyInAnyOrderElementsOf(expectedRows(3000));
  }

  @Test
  @SuppressWarnings("deprecation") // Trigger.Once is still in use
  void triggerOnceReadsPastShortPages() throws Exception {
    create("once", 6000, 1000);
    List<List<Object>> rows = new CopyOnWriteArrayList<>();

    try (Injection slow = onReads("once", Fault.hold(Duration.ofMillis(30)))) {
      into(rows, Feeds.reader(cosmos, "once").load(), checkpoint)
          .trigger(Trigger.Once())
          .start()
          .awaitTermination();
    }

    assertThat(rows).hasSize(1000).containsExactlyInAnyOrderElementsOf(expectedRows(1000));
  }

  @Test
  void secondsOfEmptyPagesInMidBacklogAreNotTheTip() throws Exception {
    create("throttled", 6000, 60);

    try (Injection throttle = onReads("throttled", Fault.emptyPage().skip(1).times(50))) {
      assertThat(catchUp(Feeds.reader(cosmos, "throttled").load(), checkpoint))
          .hasSize(60)
          .containsExactlyInAnyOrderElementsOf(expectedRows(60));
    }
  }

  @Test
  void aTableThatNeverGivesAnEmptyPageIsCaughtUpWithAllTheSame() throws Exception {
    create("busy", 6000, 1000);
    AtomicBoolean writing = new AtomicBoolean(true);
    Runnable writer =
        () -> {
          for (int id = -1; writing.get(); id--) {
            cosmos.query("INSERT INTO $ks.busy (id, value) VALUES (?, 'new')", id);
            LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
          }
        };
    CompletableFuture<Void> writes =
        CompletableFuture.runAsync(writer, task -> new Thread(task).start());
    Dataset<Row> feed = Feeds.reader(cosmos, "busy").load();
    List<List<Object>> rows = new CopyOnWriteArrayList<>();

    // Several rows are written while each read is held.
    try (Injection slow = onReads("busy", Fault.hold(Duration.ofMillis(60)))) {
      StreamingQuery query = into(rows, feed, checkpoint).trigger(Trigger.AvailableNow()).start();
      await().atMost(Duration.ofMinutes(2)).until(() -> !query.isActive());
      query.awaitTermination();
    } finally {
      writing.set(false);
      writes.join();
    }

    assertThat(rows.stream().filter(row -> (Integer) row.get(0) >= 0)).hasSize(1000);
    assertThat(rows).doesNotHaveDuplicates();
    assertThat(new StreamCheckpoint(cosmos.spark(), checkpoint.toString()).caughtUpTo())
        .isPresent();
  }
}
