package dev.cosmoscassandra.examples;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.summingLong;
import static java.util.stream.Collectors.toList;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.sum;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Loads flights between countries from a CSV file, and queries them by SQL and by DataFrame. */
public final class Flights {
  private static final String TABLE = "routes";
  private static final int THROUGHPUT = 1_000;

  private Flights() {}

  public static void main(String[] arguments) {
    FlightsFile file = FlightsFile.readOrExit(arguments);
    file.notes().forEach(System.out::println);
    Example.run((spark, keyspace) -> run(spark, keyspace, file.routes()));
  }

  private static void run(SparkSession spark, ScratchKeyspace keyspace, List<Row> routes) {
    String table =
        keyspace.createTable(
            TABLE,
            "destination text, origin text, flights bigint, PRIMARY KEY (destination, origin)",
            THROUGHPUT);
    StructType schema = StructType.fromDDL("destination string, origin string, flights bigint");
    Dataset<Row> given = spark.createDataFrame(routes, schema);

    System.out.println("Writing " + routes.size() + " routes:");
    Progress.during(keyspace.name(), TABLE, () -> given.write().mode("append").insertInto(table));
    Dataset<Row> stored = spark.table(table);
    Example.check("The routes", new HashSet<>(routes), new HashSet<>(stored.collectAsList()));
    System.out.println("Read back " + routes.size() + " rows, all as written.");

    List<Row> expected = topFive(routes);
    show(
        "by SQL",
        spark.sql(
            "SELECT destination, sum(flights) AS total FROM "
                + table
                + " GROUP BY destination ORDER BY total DESC, destination LIMIT 5"),
        expected);
    show(
        "by DataFrame",
        stored
            .groupBy("destination")
            .agg(sum("flights").as("total"))
            .orderBy(col("total").desc(), col("destination"))
            .limit(5),
        expected);

    System.out.println(
        "\nA filter on the partition key is pushed down, so it reads one partition:");
    stored.where(col("destination").equalTo(expected.get(0).getString(0))).explain();
  }

  private static void show(String how, Dataset<Row> query, List<Row> expected) {
    List<Row> rows = query.collectAsList();
    System.out.println("\nTop destinations " + how + ":");
    rows.forEach(row -> System.out.printf("  %-24s %9d%n", row.getString(0), row.getLong(1)));
    Example.check("The top destinations " + how, expected, rows);
  }

  /** The same answer without Spark or the table. */
  private static List<Row> topFive(List<Row> routes) {
    Map<String, Long> totals =
        routes.stream()
            .collect(groupingBy(row -> row.getString(0), summingLong(row -> row.getLong(2))));
    return totals.entrySet().stream()
        .sorted(
            Map.Entry.<String, Long>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .limit(5)
        .map(total -> RowFactory.create(total.getKey(), total.getValue()))
        .collect(toList());
  }
}
