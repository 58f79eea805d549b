package dev.cosmoscassandra.spark.internal.spread;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScanOrderTest {
  /** The 64 tokens of an account cut the ring into this many equal ranges. */
  private static final List<Integer> RING = IntStream.range(0, 65).boxed().toList();

  private static final int PAGES_OF_RANGE = 40;

  @Test
  void everyRangeGoesToOneTaskAndNoTaskIsEmpty() {
    for (int tasks = 1; tasks <= RING.size(); tasks++) {
      List<List<Integer>> dealt = ScanOrder.deal(RING, tasks);

      assertThat(dealt).hasSize(tasks).noneMatch(List::isEmpty);
      assertThat(dealt.stream().flatMap(List::stream)).containsExactlyInAnyOrderElementsOf(RING);
    }
  }

  /** The numbers of tasks are those that the connector makes for the slots. */
  @ParameterizedTest
  @CsvSource({"16, 64, 8", "16, 64, 5", "16, 64, 7", "32, 65, 12", "32, 65, 16", "12, 32, 8"})
  void aScanUsesMostOfTheBudgetWhereARandomOrderDoesNot(int slots, int tasks, int partitions) {
    List<List<Integer>> dealt = new ArrayList<>(ScanOrder.deal(RING, tasks));
    double spread = shareOfBudget(dealt, slots, partitions);
    Random random = new Random(1);
    double shuffled = 0;
    for (int run = 0; run < 20; run++) {
      Collections.shuffle(dealt, random);
      shuffled += shareOfBudget(dealt, slots, partitions) / 20;
    }

    assertThat(spread).isGreaterThan(0.85);
    assertThat(shuffled).isLessThan(0.85);
  }

  /** In each step, each partition serves one page, to the task that has waited for it longest. */
  private static double shareOfBudget(List<List<Integer>> tasks, int slots, int partitions) {
    int pages = RING.size() * PAGES_OF_RANGE;
    Deque<Deque<Integer>> waiting = new ArrayDeque<>();
    for (List<Integer> ranges : tasks) {
      Deque<Integer> partitionOfPage = new ArrayDeque<>();
      for (int range : ranges) {
        for (int page = 0; page < PAGES_OF_RANGE; page++) {
          partitionOfPage.add((range * PAGES_OF_RANGE + page) * partitions / pages);
        }
      }
      waiting.add(partitionOfPage);
    }
    List<Deque<Integer>> running = new ArrayList<>();
    int steps = 0;
    for (; !waiting.isEmpty() || !running.isEmpty(); steps++) {
      while (running.size() < slots && !waiting.isEmpty()) {
        running.add(waiting.remove());
      }
      boolean[] busy = new boolean[partitions];
      List<Deque<Integer>> next = new ArrayList<>();
      List<Deque<Integer>> served = new ArrayList<>();
      for (Deque<Integer> task : running) {
        if (busy[task.element()]) {
          next.add(task);
        } else {
          busy[task.remove()] = true;
          served.add(task);
        }
      }
      served.stream().filter(task -> !task.isEmpty()).forEach(next::add);
      running = next;
    }
    return (double) pages / partitions / steps;
  }
}
