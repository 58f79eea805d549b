package dev.cosmoscassandra.benchmarks.worker;

import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A write to a table of {@code (pk int, id bigint, payload text, PRIMARY KEY (pk, id))}. */
public sealed interface KeyedWrite extends Job {
  /** Which partition key each row has, as an expression on its id. Rows come in order of id. */
  enum Keys {
    DISTINCT("id"),
    /** Each key has 500 consecutive rows. */
    SORTED("id div 500"),
    /** Every fourth row has the same key, and the others have one each. */
    ONE_HOT("if(id % 4 = 0, 0, id)");

    private final String expression;

    Keys(String expression) {
      this.expression = expression;
    }
  }

  /** Writes the ids below {@code rows}, in eight tasks. */
  record Generated(String table, long rows, Keys keys) implements KeyedWrite {
    @Override
    public void run(SparkSession spark) {
      Dataset<Row> data =
          spark
              .range(0, rows, 1, 8)
              .selectExpr(
                  "cast(" + keys.expression + " as int) as pk",
                  "id",
                  "rpad(cast(id as string), " + PAYLOAD_BYTES + ", 'x') as payload");
      save(data, table);
    }
  }

  /** Copies a table of {@code rows} rows, which its scan returns in token order. */
  record Copy(String source, String table, long rows) implements KeyedWrite {
    @Override
    public void run(SparkSession spark) {
      save(spark.read().format(FORMAT).options(names(source)).load(), table);
    }
  }

  long rows();

  @Override
  default long rowsWritten() {
    return rows();
  }

  private static void save(Dataset<Row> data, String table) {
    data.write().format(FORMAT).options(names(table)).mode("append").save();
  }

  private static Map<String, String> names(String table) {
    return Map.of("keyspace", KEYSPACE, "table", table);
  }
}
