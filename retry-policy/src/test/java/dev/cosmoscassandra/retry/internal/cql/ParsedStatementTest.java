package dev.cosmoscassandra.retry.internal.cql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.datastax.oss.driver.api.core.CqlIdentifier;
import dev.cosmoscassandra.retry.internal.TableName;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParsedStatementTest {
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
    assertThat(new ParsedStatement(cql, "shop").table()).isEqualTo(new TableName("shop", "orders"));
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
    assertThat(new ParsedStatement(cql, "shop").table()).isEqualTo(TableName.METADATA);
  }

  @Test
  void aUsersKeyspaceMayStartWithSystem() {
    assertThat(new ParsedStatement("SELECT * FROM system_logs.t", "").table().keyspace())
        .isEqualTo("system_logs");
  }

  @Property(seed = "1", tries = 300)
  void anyQuotedNameStaysAName(
      @ForAll
          @Chars({'"', '\'', ';', ' ', '.', '+', '-', '/', '*', '$', 'I', 'f', 'i'})
          @StringLength(min = 1, max = 8)
          String name) {
    TableName table = new TableName(name, name);
    String column = CqlIdentifier.fromInternal(name).asCql(false);

    ParsedStatement parsed =
        new ParsedStatement("UPDATE " + table + " SET " + column + " = ? WHERE k = ?", "other");

    assertThat(parsed.table()).isEqualTo(table);
    assertThat(parsed.writes().get(0).changes)
        .extracting(ColumnChange::column)
        .containsExactly(name);
  }

  @Test
  void markersAreCountedPastMapLiteralsAndOptions() {
    ParsedWrite write =
        new ParsedStatement(
                "UPDATE t USING TTL :ttl SET m = {'a': 1, :k: ?}, u = {f: true} WHERE k = :key AND c = ?",
                "k")
            .writes()
            .get(0);

    assertThat(write.equalities.get("k").position()).isEqualTo(3);
    assertThat(write.equalities.get("c").position()).isEqualTo(4);
  }

  @Property(seed = "1", tries = 3000)
  void nonsenseIsLeftForTheServerToRefuse(@ForAll("words") List<String> words) {
    assertThatCode(() -> new ParsedStatement(String.join(" ", words), "k").schemaScope())
        .doesNotThrowAnyException();
  }

  @Provide
  Arbitrary<List<String>> words() {
    return Arbitraries.of(
            "insert into update delete from set where and if using begin apply values json truncate table t . ( ) [ ] { } , = + - ? : ; 'a"
                .split(" ", -1))
        .list()
        .ofMaxSize(12);
  }
}
