package dev.cosmoscassandra.spark.internal.changefeed;

import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A staged batch keeps its rows, whatever other runs and changes of the schema do meanwhile. */
class StagedBatchesIT {
  @RegisterExtension
  static final SparkFixture cosmos =
      new SparkFixture().on(CosmosEmulator.builder().fullFeedPages());

  @TempDir Path folder;

  private SourceRun run(String table) {
    return new SourceRun(cosmos, table, folder);
  }

  private static void create(String table, int rows) {
    cosmos.createTable(table, ID_AND_VALUE, 6000);
    cosmos.seed(table, rows);
  }

  @Test
  void anOverlappingRunDoesNotReplaceAnothersBatch() throws IOException {
    create("overlap", 35);
    try (SourceRun old = run("overlap");
        SourceRun young = run("overlap");
        SourceRun replay = run("overlap")) {
      String start = young.start();
      String logged = young.stage(start, 100);
      old.stage(start, 5);

      assertThat(replay.read(start, logged)).hasSize(35);
    }
  }

  @Test
  void aRunCleansUpItsOwnBatchesAndAnothersOnlyWhenLongPast() throws IOException {
    create("cleaning", 12);
    try (SourceRun one = run("cleaning");
        SourceRun other = run("cleaning")) {
      String start = other.start();
      String logged = other.stage(start, 100);
      String offset = one.stage(start, 1);
      one.commit(offset);
      assertThat(other.read(start, logged)).hasSize(12);

      for (int i = 0; i < 12; i++) {
        offset = one.stage(offset, 1);
        one.commit(offset);
      }
    }

    try (Stream<Path> staged = Files.list(folder.resolve("staged"))) {
      assertThat(staged).isEmpty();
    }
  }

  /** With asynchronous progress tracking, Spark logs only some offsets. */
  @Test
  void aBatchMaySpanTheStagesOfSeveralRuns() throws IOException {
    create("spanning", 6);
    try (SourceRun first = run("spanning");
        SourceRun second = run("spanning");
        SourceRun stray = run("spanning")) {
      String start = first.start();
      String end = second.stage(first.stage(first.stage(start, 2), 2), 100);
      stray.stage(start, 1);

      assertThat(stray.read(start, end)).hasSize(6).doesNotHaveDuplicates();
    }
  }

  @Test
  void aColumnWithANewTypeStopsTheRunAndTheNextRunHasIt() throws IOException {
    create("retyped", 1);
    try (SourceRun before = run("retyped")) {
      String start = before.start();
      String first = before.stage(start, 100);
      cosmos.cql("ALTER TABLE $ks.retyped DROP value");
      cosmos.cql("ALTER TABLE $ks.retyped ADD value blob");
      cosmos.query("INSERT INTO $ks.retyped (id, value) VALUES (1, 0xff)");
      String second = before.stage(first, 100);

      assertThatIllegalStateException()
          .isThrownBy(() -> before.read(first, second))
          .withMessageContainingAll(
              "value has changed from text to blob", "Start the stream again");
      try (SourceRun after = run("retyped")) {
        assertThat(after.read(first, second)).singleElement().asString().startsWith("[1,[B@");
        assertThat(after.read(start, first)).containsExactly("[0,null]");
      }
    }
  }

  @Test
  void aStagedValueOutlivesItsColumnAndAUserTypeMayGrow() throws IOException {
    cosmos.cql("CREATE TYPE $ks.point (x int)");
    cosmos.createTable("changing", "id int PRIMARY KEY, at frozen<point>, value text", 6000);
    cosmos.query("INSERT INTO $ks.changing (id, at, value) VALUES (0, {x: 1}, 'kept')");
    try (SourceRun before = run("changing")) {
      String start = before.start();
      String first = before.stage(start, 100);
      cosmos.cql("ALTER TABLE $ks.changing DROP value");
      cosmos.cql("ALTER TYPE $ks.point ADD y int");
      cosmos.query("INSERT INTO $ks.changing (id, at) VALUES (1, {x: 2, y: 3})");
      String second = before.stage(first, 100);

      assertThat(before.read(start, second)).isEqualTo(List.of("[0,[1],kept]", "[1,[2],null]"));
      try (SourceRun after = run("changing")) {
        assertThat(after.read(start, second)).isEqualTo(List.of("[0,[1,null]]", "[1,[2,3]]"));
      }
    }
  }
}
