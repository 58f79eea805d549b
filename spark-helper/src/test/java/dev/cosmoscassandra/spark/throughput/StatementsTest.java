package dev.cosmoscassandra.spark.throughput;

import static dev.cosmoscassandra.spark.throughput.Throughput.autoscale;
import static dev.cosmoscassandra.spark.throughput.Throughput.manual;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StatementsTest {
  private static final Target ORDERS = Target.table("shop", "orders");
  private static final TableLayout ID = TableLayout.empty().column("id", "int").partitionKey("id");

  @Test
  void aKeyspaceIsCreatedWithOrWithoutThroughput() {
    String plain =
        "CREATE KEYSPACE IF NOT EXISTS \"shop\" WITH replication ="
            + " {'class': 'SimpleStrategy', 'replication_factor': 1}";

    assertThat(Target.keyspace("shop").createKeyspace(null)).isEqualTo(plain);
    assertThat(Target.keyspace("shop").createKeyspace(autoscale(4000)))
        .isEqualTo(plain + " AND cosmosdb_autoscale_max_throughput = 4000");
  }

  @Test
  void keysKeepTheOrderOfTheCalls() {
    TableLayout layout =
        layout("a int, b int, c int, d int")
            .clusteringKey("d")
            .partitionKey("b")
            .partitionKey("a")
            .clusteringKey("c");

    assertThat(ORDERS.createTable(layout, manual(400)))
        .isEqualTo(
            """
            CREATE TABLE IF NOT EXISTS "shop"."orders" ("a" int, "b" int, "c" int, "d" int, \
            PRIMARY KEY (("b", "a"), "d", "c")) WITH cosmosdb_provisioned_throughput = 400""");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Orders             | "Orders"
          two words          | "two words"
          select             | "select"
          it's               | "it's"
          "quoted"           | \"""quoted\"""
          x"; DROP TABLE y-- | "x""; DROP TABLE y--"
          """)
  void everyNameIsQuoted(String name, String cql) {
    Target table = Target.table(name, name);
    TableLayout layout = TableLayout.empty().column(name, "int").partitionKey(name);

    assertThat(table.createTable(layout, null))
        .isEqualTo("CREATE TABLE IF NOT EXISTS %1$s.%1$s (%1$s int, PRIMARY KEY ((%1$s)))", cql);
    assertThat(table.alter(manual(400)))
        .isEqualTo("ALTER TABLE %1$s.%1$s WITH cosmosdb_provisioned_throughput = 400", cql);
    assertThat(Target.keyspace(name).alter(manual(400)))
        .isEqualTo("ALTER KEYSPACE %s WITH cosmosdb_provisioned_throughput = 400", cql);
    assertThat(Target.keyspace(name).createKeyspace(null))
        .startsWith("CREATE KEYSPACE IF NOT EXISTS " + cql + " WITH");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          boolean                     | boolean
          byte                        | tinyint
          short                       | smallint
          integer                     | int
          long                        | bigint
          float                       | float
          double                      | double
          decimal(10, 2)              | decimal
          string                      | text
          char(2)                     | text
          varchar(9)                  | text
          binary                      | blob
          date                        | date
          timestamp                   | timestamp
          array<string>               | list<text>
          map<string, array<integer>> | map<text, frozen<list<int>>>
          """)
  void sparkTypesBecomeCqlTypes(String spark, String cql) {
    assertThat(layout("id int, c " + spark).partitionKey("id").definition())
        .contains("\"c\" " + cql + ",");
  }

  @Test
  void aCollectionInTheKeyIsFrozen() {
    assertThat(layout("path array<int>").partitionKey("path").definition())
        .startsWith("\"path\" frozen<list<int>>,");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "struct<a: int>",
        "array<struct<a: int>>",
        "timestamp_ntz",
        "interval day",
        "void"
      })
  void aTypeWithoutACounterpartMustBeNamed(String spark) {
    TableLayout layout = layout("id int, c " + spark).partitionKey("id");

    assertThat(layout.column("c", "frozen<\"My; type\">").definition())
        .contains("\"c\" frozen<\"My; type\">,");
    assertRefused(layout::definition, "Cannot choose a CQL type for the column \"c\"");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "int PRIMARY KEY",
        "int, b text",
        "int); DROP TABLE t",
        "list<int",
        "list<>",
        "int --",
        "\"open"
      })
  void aColumnTakesOneTypeAndNoMore(String type) {
    assertRefused(() -> ID.column("c", type), "give one CQL type");
  }

  @Test
  void mistakesInALayoutAreNamed() {
    assertRefused(layout("a int, b int")::definition, "call partitionKey with one of [a, b]");
    assertRefused(
        ID.clusteringKey("ID")::definition, "Cannot use \"ID\" as a key: the columns are [id]");
    assertRefused(() -> ID.clusteringKey("id"), "Cannot use \"id\" twice");
    assertRefused(() -> layout("a int, a int"), "two columns named \"a\"");
    assertRefused(() -> Target.table("shop", ""), "Cannot use a table without a name");
    assertRefused(() -> Target.table("shop", null), "Cannot use a table without a name");
  }

  private static TableLayout layout(String sparkColumns) {
    return TableLayout.of(StructType.fromDDL(sparkColumns));
  }

  private static void assertRefused(Runnable call, String message) {
    assertThatIllegalArgumentException().isThrownBy(call::run).withMessageContaining(message);
  }
}
