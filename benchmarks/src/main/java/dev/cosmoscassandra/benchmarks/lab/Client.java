package dev.cosmoscassandra.benchmarks.lab;

import dev.cosmoscassandra.benchmarks.worker.RetryPolicyConnectionFactory;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import java.util.HashMap;
import java.util.Map;

/** The ways to reach the account that are compared. */
public enum Client {
  OURS("This library"),
  STOCK("Stock connector"),
  DOCUMENTED("Microsoft's settings"),
  POLICY("Microsoft's retry policy");

  private static final String CONNECTOR = "spark.cassandra.";

  private final String label;

  Client(String label) {
    this.label = label;
  }

  public String label() {
    return label;
  }

  /** The connector's settings beyond those for the account. */
  public Map<String, String> tuning() {
    Map<String, String> tuning = new HashMap<>();
    if (this == DOCUMENTED || this == POLICY) {
      tuning.putAll(tuning(1000, 10));
      tuning.put(CONNECTOR + "concurrent.reads", "512");
      tuning.put(CONNECTOR + "output.batch.grouping.buffer.size", "1000");
      tuning.put(CONNECTOR + "connection.keep_alive_ms", "600000000");
    }
    if (this == POLICY) {
      tuning.put(CONNECTOR + "connection.factory", RetryPolicyConnectionFactory.class.getName());
    }
    return tuning;
  }

  /** One row to a request, so many at once in each task, over so many connections. */
  public static Map<String, String> tuning(int concurrentWrites, int connections) {
    return Map.of(
        CONNECTOR + "output.batch.size.rows", "1",
        CONNECTOR + "output.concurrent.writes", Integer.toString(concurrentWrites),
        CONNECTOR + "connection.remoteConnectionsPerExecutor", Integer.toString(connections),
        // The connector takes a node on loopback for local, and would ignore the line above.
        CONNECTOR + "connection.localConnectionsPerExecutor", Integer.toString(connections));
  }

  Map<String, String> settings(CosmosEmulator emulator) {
    Map<String, String> settings = new HashMap<>(emulator.sparkSettings());
    if (this == OURS) {
      settings.keySet().removeIf(key -> !key.contains("trustStore"));
      settings.put("spark.plugins", "dev.cosmoscassandra.spark.CosmosCassandraPlugin");
      settings.put("spark.cosmosCassandra.connectionString", emulator.connectionString());
    }
    settings.putAll(tuning());
    return settings;
  }
}
