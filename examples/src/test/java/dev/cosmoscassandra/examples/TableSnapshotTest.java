package dev.cosmoscassandra.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.examples.TableSnapshot.Cells;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TableSnapshotTest {
  @Test
  void namesEachMissingChangedAndExtraRow() {
    Cells paid = new Cells("paid at 1", List.of(0));
    Cells rewritten = new Cells("paid at 2", List.of(0));

    assertThat(
            differences(
                Map.of("same", paid, "lost", paid, "changed", paid),
                Map.of("same", paid, "changed", rewritten, "stale", paid)))
        .containsExactlyInAnyOrder(
            "lost is missing",
            "changed should be paid at 1, with TTLs [0], not paid at 2, with TTLs [0]",
            "stale should not be there");
  }

  @ParameterizedTest
  @CsvSource({"0,0,0", "100,100,0", "100,89,0", "100,88,1", "100,101,1", "5,0,1", "0,5,1"})
  void letsATtlCountDownOnlyByTheElapsedTime(int before, int after, int expected) {
    assertThat(
            differences(
                Map.of("row", new Cells("paid at 1", List.of(before))),
                Map.of("row", new Cells("paid at 1", List.of(after)))))
        .hasSize(expected);
  }

  /** Compares snapshots that were taken 10.5 s apart. */
  private static List<String> differences(Map<String, Cells> before, Map<String, Cells> after) {
    long later = Duration.ofMillis(10_500).toNanos();
    return new TableSnapshot(after, later, later).differencesFrom(new TableSnapshot(before, 0, 0));
  }
}
