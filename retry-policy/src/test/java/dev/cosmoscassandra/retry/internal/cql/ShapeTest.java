package dev.cosmoscassandra.retry.internal.cql;

import static org.assertj.core.api.Assertions.assertThat;

import com.datastax.oss.driver.api.core.CqlIdentifier;
import dev.cosmoscassandra.retry.internal.TableName;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShapeTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT * FROM Shop.Orders",
        "select \"from\" from orders where a = 'FROM x.y'",
        "/* FROM a.b */ INSERT INTO \"shop\" . \"orders\"(a) VALUES (1)",
        "-- UPDATE a.b\nUPDATE shop.orders USING TTL 5 SET a = $$ FROM x $$ WHERE b = 1",
        "DELETE a FROM orders WHERE b = 1;",
        "BEGIN UNLOGGED BATCH INSERT INTO shop.orders (a) VALUES (1); APPLY BATCH"
      })
  void findsTheTable(String cql) {
    assertThat(new Shape(cql, "shop").table()).isEqualTo(new TableName("shop", "orders"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT * FROM system.local",
        "SELECT * FROM system_schema.tables",
        "CREATE TABLE a.b (c int PRIMARY KEY)",
        "TRUNCATE a.b",
        "",
        "\"",
        "SELECT"
      })
  void schemaSystemAndNonsenseDrawOnTheMetadataBudget(String cql) {
    assertThat(new Shape(cql, "shop").table()).isEqualTo(TableName.METADATA);
  }

  @Test
  void aUsersKeyspaceMayStartWithSystem() {
    assertThat(new Shape("SELECT * FROM system_logs.t", "").table().keyspace())
        .isEqualTo("system_logs");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT now() FROM t",
        "INSERT INTO t (a, \"if\", uuid) VALUES (-1, 'a + b IF it''s now()', 123e4567-e89b-12d3-a456-426614174000)",
        "UPDATE t SET a = -1, m['k'] = 2, s = s + {1}, r = r - {2} WHERE k = ?",
        "DELETE a FROM t WHERE k IN (1, 2) AND l = [1]",
        "CREATE TABLE IF NOT EXISTS t (a int PRIMARY KEY)",
        "ALTER TABLE t WITH cosmosdb_provisioned_throughput = 400",
        "TRUNCATE t"
      })
  void mayBeRepeated(String cql) {
    assertThat(new Shape(cql, "k").isRepeatable()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "UPDATE t SET n = n + 1 WHERE k = 1",
        "UPDATE t SET \"n\"=N-? WHERE k = 1",
        "UPDATE t SET n -= 1 WHERE k = 1",
        "UPDATE t SET n += 1 WHERE k = 1",
        "UPDATE t SET \"L l\" = :\"L l\" + \"L l\" WHERE k = 1",
        "INSERT INTO t (a) VALUES (1) IF NOT EXISTS",
        "INSERT INTO t (a) VALUES (toTimestamp(NOW ()))",
        "INSERT INTO t (a) VALUES (uuid())",
        "DELETE l[0] FROM t WHERE k = 1",
        "BEGIN BATCH INSERT INTO t (a) VALUES (1); UPDATE t SET l = l + [1] WHERE k = 1; APPLY BATCH",
        "CREATE TABLE t (a int PRIMARY KEY)",
        "ALTER TABLE t ADD b int"
      })
  void mustNotBeRepeated(String cql) {
    assertThat(new Shape(cql, "k").isRepeatable()).isFalse();
  }

  @Test
  void anInListMaySpanPartitions() {
    assertThat(new Shape("UPDATE t SET n = n + 1 WHERE k IN (1, 2)", "k").maySpanPartitions())
        .isTrue();
    assertThat(new Shape("UPDATE t SET n = n + 1 WHERE \"in\" = 'IN'", "k").maySpanPartitions())
        .isFalse();
  }

  @Property(seed = "1", tries = 300)
  void anyQuotedNameStaysAName(
      @ForAll
          @Chars({'"', '\'', ';', ' ', '.', '+', '-', '/', '*', '$', 'I', 'f', 'i'})
          @StringLength(min = 1, max = 8)
          String name) {
    TableName table = new TableName(name, name);
    String column = CqlIdentifier.fromInternal(name).asCql(false);

    Shape shape = new Shape("UPDATE " + table + " SET " + column + " = ? WHERE k = ?", "other");

    assertThat(shape.table()).isEqualTo(table);
    assertThat(shape.isRepeatable()).isTrue();
  }
}
