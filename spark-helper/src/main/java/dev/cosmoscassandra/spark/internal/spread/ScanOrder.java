package dev.cosmoscassandra.spark.internal.spread;

import com.datastax.spark.connector.cql.CassandraConnector;
import com.datastax.spark.connector.rdd.partitioner.CassandraPartition;
import com.datastax.spark.connector.rdd.partitioner.CqlTokenRange;
import dev.cosmoscassandra.retry.internal.driver.AccountSessions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import scala.collection.JavaConverters;

/**
 * Deals the token ranges of a scan to its tasks anew, so that the tasks that run together are
 * evenly far apart on the ring, from the first to the last.
 *
 * <p>A physical partition is one stretch of the ring, and a task reads one range at a time. The
 * connector deals ranges and orders tasks at random, so tasks crowd on some partitions while others
 * are idle. Here each task gets neighbouring ranges, and tasks start in the order of their reversed
 * bits (the van der Corput sequence): at 0, 1/2, 1/4, 3/4, 1/8 of the ring and so on. That needs
 * neither the partitions' bounds nor the number of task slots. The ranges themselves are unchanged.
 */
public final class ScanOrder {
  private ScanOrder() {}

  /** Replaces the connector's tasks in this array, if they scan an account. None may have run. */
  @SuppressWarnings({"rawtypes", "unchecked"}) // Java cannot name the connector's token types
  public static void spread(CassandraConnector connector, Object[] tasks) {
    if (tasks.length < 2 || !connector.jWithSessionDo(AccountSessions::isAccount)) {
      return;
    }
    List<CqlTokenRange> ring = new ArrayList<>();
    for (Object task : tasks) {
      ring.addAll(JavaConverters.asJavaCollection(((CassandraPartition) task).tokenRanges()));
    }
    ring.sort(Comparator.comparing(range -> range.range().startNativeToken()));

    // The connector makes one task more than two waves, which would run alone at the end.
    List<List<CqlTokenRange>> dealt = deal(ring, tasks.length / 2 * 2);
    Object[] spread = new Object[tasks.length];
    for (int i = 0; i < tasks.length; i++) {
      // All ranges of an account have the same host, and Spark does not read the size.
      CassandraPartition old = (CassandraPartition) tasks[i];
      spread[i] =
          new CassandraPartition(
              i,
              old.endpoints(),
              JavaConverters.asScalaBuffer(
                      i < dealt.size() ? dealt.get(i) : new ArrayList<CqlTokenRange>())
                  .toList(),
              old.dataSize());
    }
    System.arraycopy(spread, 0, tasks, 0, tasks.length);
  }

  /** The ranges of each task, in the order in which the tasks should start. */
  static <R> List<List<R>> deal(List<R> ring, int tasks) {
    return IntStream.range(0, tasks)
        .boxed()
        .sorted(Comparator.comparing(Integer::reverse, Integer::compareUnsigned))
        .map(block -> ring.subList(start(block, ring, tasks), start(block + 1, ring, tasks)))
        .collect(Collectors.toList());
  }

  /** Rounds up, so that a lone longer block is the first to start and not the last. */
  private static int start(int block, List<?> ring, int tasks) {
    return (int) (((long) block * ring.size() + tasks - 1) / tasks);
  }
}
