package dev.cosmoscassandra.emulator.internal.meter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.cosmoscassandra.emulator.Meter;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BudgetTest {
  private static final long MILLISECOND = 1_000_000;
  private static final long SECOND = 1000 * MILLISECOND;

  @Test
  void aBucketHoldsOneSecondAndRefillsEvenly() {
    Budget budget = new Budget(Meter.BUCKET, 1, 700, 1, 0);
    assertThat(drain(budget, KeyRange.ALL, 60 * SECOND)).isEqualTo(100);
    assertThat(bill(budget, KeyRange.ALL, 7).nanosUntilCovered(60 * SECOND))
        .isEqualTo(10 * MILLISECOND);
    assertThat(drain(budget, KeyRange.ALL, 60 * SECOND + 100 * MILLISECOND)).isEqualTo(10);
  }

  @Test
  void aWindowRefillsOnlyOnTheSecond() {
    Budget budget = new Budget(Meter.WINDOW, 1, 700, 1, -5 * SECOND);
    assertThat(drain(budget, KeyRange.ALL, -700 * MILLISECOND)).isEqualTo(100);
    assertThat(bill(budget, KeyRange.ALL, 7).nanosUntilCovered(-200 * MILLISECOND))
        .isEqualTo(200 * MILLISECOND);
    assertThat(drain(budget, KeyRange.ALL, -1)).isZero();
    assertThat(drain(budget, KeyRange.ALL, 0)).isEqualTo(100);
  }

  @ParameterizedTest
  @EnumSource(Meter.class)
  void aRequestDearerThanASecondIsServedAndItsDebtCarriesOver(Meter meter) {
    Budget budget = new Budget(meter, 1, 400, 1, 0);
    Bill dear = bill(budget, KeyRange.ALL, 1400);
    assertThat(dear.nanosUntilCovered(0)).isZero();
    dear.pay(0);
    assertThat(dear.nanosUntilPositive(0))
        .isCloseTo(meter == Meter.BUCKET ? 2500 * MILLISECOND : 3 * SECOND, within(10L));
    assertThat(dear.nanosUntilPositive(3 * SECOND)).isZero();
    assertThat(dear.nanosUntilCovered(3 * SECOND)).isPositive();
  }

  @ParameterizedTest
  @EnumSource(Meter.class)
  void aClientThatWaitsAsToldGetsExactlyTheBudget(Meter meter) {
    Budget budget = new Budget(meter, 1, 4000, 1, 0);
    Random random = new Random(1);
    long now = 0;
    double served = 0;
    while (now < 100 * SECOND) {
      int cost = 1 + random.nextInt(20);
      Bill bill = bill(budget, KeyRange.ALL, cost);
      long wait = bill.nanosUntilCovered(now);
      now += wait == 0 ? 0 : wait + 1;
      assertThat(bill.nanosUntilCovered(now)).isZero();
      bill.pay(now);
      served += cost;
    }
    assertThat(served).isBetween(398_000.0, 404_020.0);
  }

  @Test
  void aKeyDrawsOnOnePartitionAndKeysSpreadEvenly() {
    Budget budget = new Budget(Meter.BUCKET, 1, 28_000, 4, 0);
    assertThat(drain(budget, key(1), 0)).isEqualTo(1000);

    Map<Allowance, Double> keys = new HashMap<>();
    IntStream.range(0, 10_000).forEach(k -> budget.split(0, key(k), 1, keys));
    assertThat(keys.values()).hasSize(4).allMatch(count -> count > 2350 && count < 2650);
  }

  @Test
  void aRangeIsSplitByItsOverlapWithEachPartition() {
    Budget budget = new Budget(Meter.BUCKET, 1, 24_000, 4, 0);
    assertThat(shares(budget, KeyRange.ALL)).containsExactly(30.0, 30.0, 30.0, 30.0);
    assertThat(shares(budget, new KeyRange(-(1L << 60), 1L << 61)))
        .containsExactlyInAnyOrder(40.0, 80.0);
    assertThat(shares(budget, new KeyRange(Long.MAX_VALUE - 5, Long.MAX_VALUE)))
        .containsExactly(120.0);
  }

  @Test
  void resizingGivesNoBurstAndSplitsOnlyPastTenThousand() {
    Budget budget = new Budget(Meter.BUCKET, 1, 700, 1, 0);
    drain(budget, KeyRange.ALL, 0);
    budget.resize(7000, 0);
    assertThat(drain(budget, KeyRange.ALL, 0)).isZero();
    assertThat(drain(budget, KeyRange.ALL, SECOND)).isEqualTo(1000);
    assertThat(budget.partitions()).isEqualTo(1);
    budget.resize(20_100, SECOND);
    budget.resize(400, SECOND);
    assertThat(budget.partitions()).isEqualTo(3);
  }

  @Test
  void chargesMeetThePublishedFigures() {
    Charges charges = new Charges(1);
    assertThat(charges.write(100)).isEqualTo(7);
    assertThat(charges.write(64 * 1024)).isEqualTo(48);
    assertThat(charges.read(1024, 1)).isEqualTo(1);
    assertThat(charges.read(100 * 1024, 1)).isCloseTo(10, within(0.1));
    assertThat(new Charges(3).write(100)).isEqualTo(21);
  }

  private static Collection<Double> shares(Budget budget, KeyRange range) {
    Map<Allowance, Double> costs = new HashMap<>();
    budget.split(0, range, 120, costs);
    return costs.values();
  }

  private static KeyRange key(int key) {
    return KeyRange.at(ServiceTokens.of(ByteBuffer.allocate(4).putInt(0, key)));
  }

  private static Bill bill(Budget budget, KeyRange range, double cost) {
    Bill bill = new Bill();
    bill.add(budget, 0, range, cost);
    return bill;
  }

  /** How many writes of 7 RU are admitted at one instant. */
  private static int drain(Budget budget, KeyRange range, long now) {
    Bill bill = bill(budget, range, 7);
    int admitted = 0;
    while (bill.nanosUntilCovered(now) == 0) {
      bill.pay(now);
      admitted++;
    }
    return admitted;
  }
}
