package dev.cosmoscassandra.spark.throughput;

import static dev.cosmoscassandra.spark.throughput.Throughput.autoscale;
import static dev.cosmoscassandra.spark.throughput.Throughput.manual;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ThroughputTest {
  @ParameterizedTest
  @ValueSource(ints = {-400, 0, 300, 450})
  void manualGoesFrom400InStepsOf100(int value) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> manual(value))
        .withMessage("Cannot use manual %d RU/s: give a multiple of 100, from 400", value);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 400, 1500})
  void autoscaleGoesFrom1000InStepsOf1000(int value) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> autoscale(value))
        .withMessage("Cannot use autoscale %d RU/s: give a multiple of 1000, from 1000", value);
  }

  @Test
  void isEqualByModeAndAmount() {
    assertThat(manual(4000))
        .isEqualTo(manual(4000))
        .hasSameHashCodeAs(manual(4000))
        .isNotEqualTo(manual(5000))
        .isNotEqualTo(autoscale(4000));
  }

  @ParameterizedTest
  @CsvSource({"400, 400", "40000, 400", "40100, 500", "1000000, 10000", "2147483600, 21474900"})
  void theManualFloorIsAHundredthRoundedUp(int highest, int floor) {
    assertThat(manual(highest).floorAfterwards()).isEqualTo(floor);
  }

  @ParameterizedTest
  @CsvSource({"1000, 1000", "10000, 1000", "11000, 2000", "1000000, 100000"})
  void theAutoscaleFloorIsATenthRoundedUp(int highest, int floor) {
    assertThat(autoscale(highest).floorAfterwards()).isEqualTo(floor);
  }

  @ParameterizedTest
  @CsvSource({"400, 10000", "10000, 10000", "10100, 20000"})
  void onlyThePartitionsThatMustExistAreCountedOn(int present, long highest) {
    assertThat(manual(present).highestWithoutSplit()).isEqualTo(highest);
  }

  @Test
  void aRaiseThatWouldForbidItsRestoreIsRefusedBeforeConnecting() {
    assertRefused(
        manual(40_100),
        manual(400),
        "less than 500 RU/s. Restore that much, or raise to at most 40000");
    assertRefused(
        autoscale(21_000),
        autoscale(2000),
        "less than 3000 RU/s. Restore that much, or raise to at most 20000");
  }

  @Test
  void aRaiseCannotSwitchModes() {
    assertRefused(autoscale(4000), manual(400), "cannot switch between manual and autoscale");
  }

  @Test
  void swappedValuesAreRefused() {
    assertRefused(manual(400), manual(4000), "give the higher value first");
  }

  private static void assertRefused(Throughput raised, Throughput restored, String remedy) {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                RaisedThroughput.start(
                    () -> {
                      throw new AssertionError("connected");
                    },
                    Target.table("shop", "orders"),
                    raised,
                    restored))
        .withMessageStartingWith("Cannot raise \"shop\".\"orders\" to " + raised)
        .withMessageContaining(remedy);
  }
}
