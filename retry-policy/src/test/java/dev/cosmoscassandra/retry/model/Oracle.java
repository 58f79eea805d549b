package dev.cosmoscassandra.retry.model;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Works out what an account may hold after a history. An acknowledged step took effect exactly
 * once, in the order of submission. One whose outcome is unknown took effect once or not at all. It
 * may have landed after its error, but later writes to its rows wait for that, so it keeps its
 * place in the order. A batch is atomic only within a partition. Any other failure took no effect.
 */
final class Oracle {
  private Oracle() {}

  /** The {@link Contents#lines} of each possible end. */
  static Set<List<String>> allowed(Account account, List<Outcome> outcomes) {
    List<Outcome> own = outcomes.stream().filter(each -> each.step().account() == account).toList();
    Set<List<String>> ends = new LinkedHashSet<>();
    explore(own, List.of(), ends);
    return ends;
  }

  private static void explore(List<Outcome> rest, List<Write> applied, Set<List<String>> ends) {
    if (rest.isEmpty()) {
      try {
        ends.add(replay(applied).lines());
      } catch (IndexOutOfBoundsException e) {
        // Cassandra would have rejected a step that is taken as applied here, so this is no end.
      }
      return;
    }
    Outcome next = rest.get(0);
    if (next.isAcknowledged() || next.isUnknown()) {
      List<Write> more = new ArrayList<>(applied);
      more.addAll(next.step().writes());
      explore(rest.subList(1, rest.size()), more, ends);
    }
    if (next.isUnknown() && next.step().spansPartitions()) {
      // Such a batch has two statements, so a part of it is one of them.
      for (Write part : next.step().writes()) {
        List<Write> more = new ArrayList<>(applied);
        more.add(part);
        explore(rest.subList(1, rest.size()), more, ends);
      }
    }
    if (!next.isAcknowledged()) {
      explore(rest.subList(1, rest.size()), applied, ends);
    }
  }

  /**
   * Writes with the user's own time take effect in the order of those times, but a TRUNCATE removes
   * what came before it whatever its time. They share no row with the other writes.
   */
  private static Contents replay(List<Write> applied) {
    Contents contents = new Contents();
    List<Write> timed = new ArrayList<>();
    for (Write write : applied) {
      if (write.writeTime() > 0) {
        timed.add(write);
      } else {
        write.effect().accept(contents);
      }
      if (write.kind() == Write.Kind.TRUNCATE) {
        timed.clear();
      }
    }
    timed.sort(Comparator.comparingLong(Write::writeTime));
    timed.forEach(write -> write.effect().accept(contents));
    return contents;
  }
}
