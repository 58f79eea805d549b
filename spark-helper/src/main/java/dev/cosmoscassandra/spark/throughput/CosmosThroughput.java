package dev.cosmoscassandra.spark.throughput;

import static java.util.Objects.requireNonNull;

import com.datastax.oss.driver.api.core.CqlSession;
import dev.cosmoscassandra.spark.internal.Connectors;
import org.apache.spark.sql.SparkSession;

/**
 * Creates keyspaces and tables with throughput, and changes it.
 *
 * <pre>{@code
 * CosmosThroughput cosmos = CosmosThroughput.on(spark);
 * cosmos.createTable(
 *     "shop", "orders", TableLayout.of(orders.schema()).partitionKey("id"), Throughput.manual(400));
 * cosmos
 *     .raiseTo("shop", "orders", Throughput.manual(10_000), Throughput.manual(400))
 *     .during(() -> load(orders));
 * }</pre>
 *
 * <p>Names are used exactly as given, so write them without quotes. Each call reads the Spark
 * session's settings anew and waits for the service's answer. Thread-safe; for Spark's driver only.
 */
public final class CosmosThroughput {
  private final SparkSession spark;

  private CosmosThroughput(SparkSession spark) {
    this.spark = spark;
  }

  /** For the account that this session's DataFrames use. It needs the plugin or the factory. */
  public static CosmosThroughput on(SparkSession spark) {
    return new CosmosThroughput(requireNonNull(spark, "spark"));
  }

  /** Creates a keyspace whose tables each have their own throughput, unless it exists. */
  public void createKeyspace(String keyspace) {
    Target target = Target.keyspace(keyspace);
    create(target, target.createKeyspace(null));
  }

  /** Creates a keyspace whose tables share throughput. One that exists is left as it is. */
  public void createKeyspace(String keyspace, Throughput shared) {
    Target target = Target.keyspace(keyspace);
    create(target, target.createKeyspace(requireNonNull(shared, "shared")));
  }

  /**
   * Creates a table that shares its keyspace's throughput, or has 400 RU/s if there is none to
   * share. One that exists is left as it is.
   */
  public void createTable(String keyspace, String table, TableLayout layout) {
    Target target = Target.table(keyspace, table);
    create(target, target.createTable(layout, null));
  }

  /** Creates a table with its own throughput. One that exists keeps its columns and throughput. */
  public void createTable(
      String keyspace, String table, TableLayout layout, Throughput throughput) {
    Target target = Target.table(keyspace, table);
    create(target, target.createTable(layout, requireNonNull(throughput, "throughput")));
  }

  /** Changes the throughput that a keyspace's tables share. */
  public void set(String keyspace, Throughput throughput) {
    set(Target.keyspace(keyspace), throughput);
  }

  /** Changes a table's own throughput. */
  public void set(String keyspace, String table, Throughput throughput) {
    set(Target.table(keyspace, table), throughput);
  }

  private void set(Target target, Throughput throughput) {
    String statement = target.alter(throughput);
    try (CqlSession session = open(target)) {
      session.execute(statement);
    }
  }

  /** As {@link #raiseTo(String, String, Throughput, Throughput)}, for a shared keyspace. */
  public RaisedThroughput raiseTo(String keyspace, Throughput raised, Throughput restored) {
    return raiseTo(Target.keyspace(keyspace), raised, restored);
  }

  /**
   * Raises a table's throughput now, until the result is closed. It logs a warning if the raise may
   * split physical partitions.
   *
   * @param restored what to set afterwards, since CQL cannot read the present value
   * @throws IllegalArgumentException before anything changes, if the raise would forbid the restore
   */
  public RaisedThroughput raiseTo(
      String keyspace, String table, Throughput raised, Throughput restored) {
    return raiseTo(Target.table(keyspace, table), raised, restored);
  }

  private RaisedThroughput raiseTo(Target target, Throughput raised, Throughput restored) {
    return RaisedThroughput.start(() -> open(target), target, raised, restored);
  }

  private void create(Target target, String statement) {
    try (CqlSession session = open(target)) {
      session.execute(statement);
      // A repeated CREATE announces no change, and the connector trusts the session's schema.
      if (!target.isIn(session.getMetadata())) {
        session.refreshSchema();
      }
    }
  }

  private CqlSession open(Target target) {
    return Connectors.open(spark, target.keyspaceName());
  }
}
