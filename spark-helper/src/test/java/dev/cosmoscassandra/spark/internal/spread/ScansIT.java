package dev.cosmoscassandra.spark.internal.spread;

import static com.datastax.spark.connector.japi.CassandraJavaUtil.classTag;
import static com.datastax.spark.connector.japi.CassandraJavaUtil.javaFunctions;
import static com.datastax.spark.connector.japi.CassandraJavaUtil.mapRowToTuple;
import static com.datastax.spark.connector.japi.CassandraJavaUtil.mapTupleToRow;
import static com.datastax.spark.connector.japi.CassandraJavaUtil.someColumns;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.datastax.spark.connector.CassandraTableScanPairRDDFunctions;
import com.datastax.spark.connector.cql.CassandraConnector;
import com.datastax.spark.connector.japi.CassandraRow;
import com.datastax.spark.connector.japi.rdd.CassandraJavaPairRDD;
import com.datastax.spark.connector.japi.rdd.CassandraTableScanJavaRDD;
import com.datastax.spark.connector.rdd.CassandraTableScanRDD;
import com.datastax.spark.connector.rdd.partitioner.CassandraPartition;
import dev.cosmoscassandra.spark.CosmosScans;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import scala.Tuple1;
import scala.Tuple2;

/** The order of a scan's tasks, and all in the connector that relies on tokens. */
class ScansIT {
  private static final int KEYS = 60;
  private static final int ROWS = 2 * KEYS;

  @RegisterExtension
  static final SparkFixture cosmos = new SparkFixture().set("spark.default.parallelism", "16");

  @BeforeAll
  static void seed() {
    for (String table : List.of("events", "others")) {
      cosmos.createTable(table, "id int, seq int, PRIMARY KEY (id, seq)", 400);
      cosmos.emulator().setThroughput(cosmos.keyspace(), table, 80_000, 8);
      for (int row = 0; row < ROWS; row++) {
        cosmos.query("INSERT INTO $ks." + table + " (id, seq) VALUES (?, ?)", row / 2, row % 2);
      }
    }
  }

  @Test
  void aDataFramesTasksAreSpreadOverTheRingAndReadEachRowOnce() {
    Dataset<Row> rows = cosmos.read("events");
    DataSourceV2ScanRelation scan =
        (DataSourceV2ScanRelation) rows.queryExecution().optimizedPlan();

    assertSpread(scan.scan().toBatch().planInputPartitions());
    assertThat(rows.collectAsList()).hasSize(ROWS).doesNotHaveDuplicates();
  }

  @Test
  void soAreAnRddsAfterOneCall() {
    RDD<CassandraRow> scan = scan("events").rdd();
    Object[] before = scan.partitions().clone();

    assertSpread(CosmosScans.spread(scan).partitions());
    assertThat((Object[]) scan.partitions()).containsExactly(before);
    assertThat(
            CosmosScans.spread(scan("events").where("id = 1").withDescOrder().rdd())
                .toJavaRDD()
                .map(row -> row.getInt("seq"))
                .collect())
        .containsExactly(1, 0);
    assertThat(
            CosmosScans.spread(scan("events").rdd())
                .toJavaRDD()
                .map(CassandraRow::toString)
                .collect())
        .hasSize(ROWS)
        .doesNotHaveDuplicates();
  }

  @Test
  void placingKeysByTheScansPartitionerIsRefusedAndTheRemedyWorks() {
    JavaPairRDD<Tuple1<Integer>, CassandraRow> scan = keyed(scan("events"));

    assertThatThrownBy(() -> assertThat(scan.join(keys()).count()).isEqualTo(ROWS))
        .hasMessageContaining("Cannot place keys")
        .hasMessageContaining("map(identity)");
    assertThatThrownBy(() -> scan.lookup(new Tuple1<>(1))).hasMessageContaining("Cannot place");
    assertThat(scan.mapToPair(pair -> pair).join(keys()).count()).isEqualTo(ROWS);
  }

  @Test
  void anotherServerMayPlaceKeys() {
    SparkConf conf = cosmos.spark().sparkContext().getConf();
    conf.set(
        "spark.cassandra.connection.host",
        "127.0.0.1:" + cosmos.emulator().backendAddress().getPort());
    JavaPairRDD<Tuple1<Integer>, CassandraRow> scan =
        keyed(scan("events").withConnector(CassandraConnector.apply(conf)));

    assertThat(scan.partitioner().get().getPartition(new Tuple1<>(1))).isNotNegative();
  }

  @Test
  void scansThatShareAPartitionerJoinAndGroupInFull() {
    CassandraTableScanRDD<Tuple2<Tuple1<Integer>, CassandraRow>> events = keyedScan("events");
    RDD<Tuple2<Tuple1<Integer>, CassandraRow>> others =
        new CassandraTableScanPairRDDFunctions<>(keyedScan("others")).applyPartitionerFrom(events);
    JavaPairRDD<Tuple1<Integer>, CassandraRow> left = JavaPairRDD.fromJavaRDD(events.toJavaRDD());

    assertThat(left.join(JavaPairRDD.fromJavaRDD(others.toJavaRDD())).count()).isEqualTo(4 * KEYS);
    assertThat(left.groupByKey().count()).isEqualTo(KEYS);
  }

  @Test
  void aKeysRowsAreOneSpan() {
    JavaRDD<CassandraRow> spread = CosmosScans.spread(scan("events").rdd()).toJavaRDD();

    assertThat(
            javaFunctions(spread).spanBy(row -> row.getInt("id"), classTag(Integer.class)).count())
        .isEqualTo(KEYS);
    assertThat(keyed(scan("events")).spanByKey().count()).isEqualTo(KEYS);
  }

  @Test
  void aJoinAfterRepartitioningByReplicaFindsEveryRow() {
    JavaRDD<Tuple1<Integer>> placed =
        javaFunctions(keys().keys())
            .repartitionByCassandraReplica(
                cosmos.keyspace(), "events", 3, someColumns("id"), mapTupleToRow(Integer.class));

    assertThat(
            javaFunctions(placed)
                .joinWithCassandraTable(
                    cosmos.keyspace(),
                    "events",
                    someColumns("seq"),
                    someColumns("id"),
                    mapRowToTuple(Integer.class),
                    mapTupleToRow(Integer.class))
                .count())
        .isEqualTo(ROWS);
  }

  @Test
  void dataFramesJoinInFullThoughSparkMayUseReportedPartitioning() {
    cosmos.spark().conf().set("spark.sql.sources.v2.bucketing.enabled", true);
    cosmos.spark().conf().set("spark.sql.autoBroadcastJoinThreshold", -1);

    assertThat(cosmos.read("events").join(cosmos.read("others"), "id").count()).isEqualTo(4 * KEYS);
  }

  /** Each eight tasks in a row start in different eighths of the ring, but for rounding. */
  private static void assertSpread(Object[] tasks) {
    List<Long> eighths =
        Arrays.stream(tasks)
            .map(task -> ((CassandraPartition<?, ?>) task).tokenRanges().last().range().start())
            .map(token -> (Long) token.value() >> 61)
            .toList();
    assertThat(eighths).hasSize(64);
    for (int from = 0; from < eighths.size(); from += 8) {
      assertThat(eighths.subList(from, from + 8).stream().distinct()).hasSizeGreaterThan(6);
    }
  }

  private static CassandraTableScanJavaRDD<CassandraRow> scan(String table) {
    return javaFunctions(cosmos.spark().sparkContext()).cassandraTable(cosmos.keyspace(), table);
  }

  @SuppressWarnings("unchecked") // a class literal has no type argument
  private static CassandraJavaPairRDD<Tuple1<Integer>, CassandraRow> keyed(
      CassandraTableScanJavaRDD<CassandraRow> scan) {
    CassandraTableScanRDD<CassandraRow> inFewTasks =
        (CassandraTableScanRDD<CassandraRow>) scan.coalesce(4).rdd();
    return new CassandraTableScanJavaRDD<>(inFewTasks, CassandraRow.class)
        .keyBy(
            mapRowToTuple(Integer.class),
            mapTupleToRow(Integer.class),
            (Class<Tuple1<Integer>>) (Class<?>) Tuple1.class,
            "id");
  }

  private static CassandraTableScanRDD<Tuple2<Tuple1<Integer>, CassandraRow>> keyedScan(
      String table) {
    return (CassandraTableScanRDD<Tuple2<Tuple1<Integer>, CassandraRow>>) keyed(scan(table)).rdd();
  }

  private static JavaPairRDD<Tuple1<Integer>, Integer> keys() {
    return JavaSparkContext.fromSparkContext(cosmos.spark().sparkContext())
        .parallelize(IntStream.range(0, KEYS).boxed().toList(), 2)
        .keyBy(Tuple1::new);
  }
}
