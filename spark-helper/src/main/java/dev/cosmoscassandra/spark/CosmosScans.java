package dev.cosmoscassandra.spark;

import com.datastax.spark.connector.rdd.CassandraRDD;
import com.datastax.spark.connector.rdd.CassandraTableScanRDD;
import dev.cosmoscassandra.spark.internal.spread.ScanOrder;
import org.apache.spark.rdd.RDD;

/** Does for a scan of the RDD API what the plugin does by itself for that of a DataFrame. */
public final class CosmosScans {
  private CosmosScans() {}

  /**
   * Returns a scan of the same rows, whose running tasks are spread over all physical partitions.
   * Call it after {@code select} and {@code where}. The given RDD is not changed. It is returned as
   * it is if it is not a table scan, or has the partitioner of {@code keyBy}. The tasks of a server
   * that is not an account keep the connector's order.
   *
   * @param <T> the type of a row
   * @param scan the result of {@code cassandraTable}
   * @return the scan to run in its place
   */
  public static <T> RDD<T> spread(RDD<T> scan) {
    if (!(scan instanceof CassandraTableScanRDD) || scan.partitioner().isDefined()) {
      return scan;
    }
    CassandraTableScanRDD<T> original = (CassandraTableScanRDD<T>) scan;
    // Either call makes a copy, whose tasks nobody has seen. Only the first keeps the order.
    @SuppressWarnings("unchecked") // Java does not see the type of the rows in the results
    CassandraRDD<T> copy =
        original.clusteringOrder().isDefined()
            ? original.clusteringOrder(original.clusteringOrder().get())
            : original.withConnector(original.connector());
    ScanOrder.spread(original.connector(), copy.partitions());
    return copy;
  }
}
