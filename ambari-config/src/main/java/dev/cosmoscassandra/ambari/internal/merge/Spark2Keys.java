package dev.cosmoscassandra.ambari.internal.merge;

/** The keys of connector 2, which connector 3 warns of or throws on. */
final class Spark2Keys {
  private static final String PREFIX = "spark.cassandra.";
  private static final String[][] RENAMED = {
    {"connection.connections_per_executor_max", "connection.remoteConnectionsPerExecutor"},
    {"connection.keep_alive_ms", "connection.keepAliveMS"},
    {"connection.local_dc", "connection.localDC"},
    {"connection.reconnection_delay_ms.max", "connection.reconnectionDelayMS.max"},
    {"connection.reconnection_delay_ms.min", "connection.reconnectionDelayMS.min"},
    {"connection.timeout_ms", "connection.timeoutMS"},
    {"input.fetch.size_in_rows", "input.fetch.sizeInRows"},
    {"input.reads_per_sec", "input.readsPerSec"},
    {"input.join.throughput_query_per_sec", "input.readsPerSec"},
    {"input.split.size_in_mb", "input.split.sizeInMB"},
    {"output.throughput_mb_per_sec", "output.throughputMBPerSec"},
    {"read.timeout_ms", "read.timeoutMS"},
  };

  private Spark2Keys() {}

  static void translate(Draft draft) {
    for (String[] names : RENAMED) {
      draft.rename(PREFIX + names[0], PREFIX + names[1]);
    }
    // The feature is gone, and has no successor.
    draft.remove(PREFIX + "dev.customFromDriver");
  }
}
