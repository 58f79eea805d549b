package dev.cosmoscassandra.retry.internal.call;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.retry.internal.Timer;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class WriteOrderTest {
  /** Writes leave in any order, also before their turn, as cancelled ones do. */
  @Property(seed = "1", tries = 200)
  void aWriteGoesOnlyAfterEveryEarlierOneThatItOverlaps(
      @ForAll("scopes") List<List<Object>> scopes, @ForAll long seed) throws Exception {
    WriteOrder order = new WriteOrder();
    Random random = new Random(seed);
    Set<Integer> going = ConcurrentHashMap.newKeySet();
    Map<Integer, WriteOrder.Place> open = new TreeMap<>();

    for (int next = 0; next < scopes.size() || !open.isEmpty(); ) {
      if (next < scopes.size() && (open.isEmpty() || random.nextInt(3) > 0)) {
        int write = next++;
        open.put(write, new WriteOrder.Place(List.of(scopes.get(write)), () -> going.add(write)));
        if (order.enter(open.get(write))) {
          going.add(write);
        }
      } else {
        order.leave(
            open.remove(List.copyOf(open.keySet()).get(random.nextInt(open.size()))), false);
      }
      Timer.executor().submit(() -> {}).get();

      open.keySet().stream().findFirst().ifPresent(oldest -> assertThat(going).contains(oldest));
      for (int write : open.keySet()) {
        boolean blocked =
            open.keySet().stream()
                .anyMatch(other -> other < write && overlap(scopes.get(other), scopes.get(write)));
        assertThat(blocked && going.contains(write)).isFalse();
      }
    }
    assertThat(order.isEmpty()).isTrue();
  }

  @Test
  void writesToDifferentRowsDoNotWait() {
    WriteOrder order = new WriteOrder();

    assertThat(order.enter(new WriteOrder.Place(List.of(List.of("key", 1)), () -> {}))).isTrue();
    assertThat(
            order.enter(
                new WriteOrder.Place(List.of(List.of("key", 2), List.of("key", 2)), () -> {})))
        .isTrue();
  }

  @Test
  void aWriteThatWasCancelledOnTheWayInBlocksNothing() {
    WriteOrder order = new WriteOrder();
    WriteOrder.Place cancelled = new WriteOrder.Place(List.of(List.of("key", 1)), () -> {});

    order.leave(cancelled, false);
    order.enter(cancelled);

    assertThat(order.isEmpty()).isTrue();
  }

  @Provide
  Arbitrary<List<List<Object>>> scopes() {
    return Arbitraries.<Object>of(1, 2).list().ofMinSize(1).ofMaxSize(3).list().ofMaxSize(20);
  }

  private static boolean overlap(List<Object> one, List<Object> other) {
    int shared = Math.min(one.size(), other.size());
    return one.subList(0, shared).equals(other.subList(0, shared));
  }
}
