package dev.cosmoscassandra.spark;

import static com.datastax.spark.connector.japi.CassandraJavaUtil.javaFunctions;
import static com.datastax.spark.connector.japi.CassandraJavaUtil.someColumns;
import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static dev.cosmoscassandra.spark.testing.SparkFixture.expectedRows;
import static org.assertj.core.api.Assertions.assertThat;

import com.datastax.spark.connector.CollectionAppend$;
import com.datastax.spark.connector.CollectionColumnName;
import com.datastax.spark.connector.ColumnName;
import com.datastax.spark.connector.ColumnRef;
import com.datastax.spark.connector.ColumnSelector;
import com.datastax.spark.connector.SomeColumns;
import com.datastax.spark.connector.cql.CassandraConnector;
import com.datastax.spark.connector.writer.RowWriterFactory;
import com.datastax.spark.connector.writer.SqlRowWriter;
import com.datastax.spark.connector.writer.WriteConf;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.spark.testing.Live;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import scala.Option;
import scala.collection.JavaConverters;

/** Tenfold charges let a few rows, which even a busy machine sends quickly, overdraw a table. */
@Live
class RddIT {
  private static final int ROWS = 36;
  private static final RowWriterFactory<Row> BY_POSITION = SqlRowWriter.Factory$.MODULE$;

  @RegisterExtension
  static final SparkFixture cosmos =
      new SparkFixture().on(CosmosEmulator.builder().chargeFactor(10));

  @Test
  void savesEveryRow() {
    cosmos.createTable("saved", ID_AND_VALUE, 1000);

    cosmos.throttled("saved", () -> save(cosmos.rows(ROWS), "saved", someColumns("id", "value")));

    cosmos.assertHolds("saved", ROWS);
  }

  @Test
  void readsEveryRowOnce() {
    cosmos.createTable("scanned", ID_AND_VALUE, 400);
    cosmos.seed("scanned", 1000);
    JavaRDD<List<Object>> rows =
        javaFunctions(cosmos.spark().sparkContext())
            .cassandraTable(cosmos.keyspace(), "scanned")
            .map(row -> List.of(row.getInt("id"), row.getString("value")));

    cosmos.throttledRead(
        "scanned",
        () -> assertThat(rows.collect()).containsExactlyInAnyOrderElementsOf(expectedRows(1000)));
  }

  @Test
  void deletesTheGivenRowsAndNoOthers() {
    cosmos.createTable("thinned", ID_AND_VALUE, 1000);
    cosmos.seed("thinned", ROWS + 5);
    JavaRDD<Row> keys = cosmos.rows(ROWS + 5).where("id >= 5").select("id").javaRDD();
    SparkConf conf = cosmos.spark().sparkContext().getConf();

    cosmos.throttled(
        "thinned",
        () ->
            javaFunctions(keys)
                .deleteFromCassandra(
                    cosmos.keyspace(),
                    "thinned",
                    BY_POSITION,
                    someColumns(),
                    someColumns("id"),
                    WriteConf.fromSparkConf(conf),
                    CassandraConnector.apply(conf)));

    cosmos.assertHolds("thinned", 5);
  }

  @Test
  void appendsToAListExactlyOnce() {
    cosmos.createTable("appended", "id int PRIMARY KEY, items list<int>", 1000);
    Dataset<Row> items = cosmos.rows(ROWS).selectExpr("id % 3 AS id", "array(id) AS items");
    List<ColumnRef> columns =
        List.of(
            new ColumnName("id", Option.empty()),
            new CollectionColumnName("items", Option.empty(), CollectionAppend$.MODULE$));

    cosmos.throttled(
        "appended",
        () -> save(items, "appended", new SomeColumns(JavaConverters.asScalaBuffer(columns))));

    for (int id = 0; id < 3; id++) {
      String select = cosmos.expand("SELECT items FROM $ks.appended WHERE id = ?");
      assertThat(cosmos.session().execute(select, id).one().getList(0, Integer.class))
          .containsExactlyInAnyOrderElementsOf(
              IntStream.iterate(id, item -> item < ROWS, item -> item + 3).boxed().toList());
    }
  }

  private static void save(Dataset<Row> rows, String table, ColumnSelector columns) {
    javaFunctions(rows.javaRDD())
        .writerBuilder(cosmos.keyspace(), table, BY_POSITION)
        .withColumnSelector(columns)
        .saveToCassandra();
  }
}
