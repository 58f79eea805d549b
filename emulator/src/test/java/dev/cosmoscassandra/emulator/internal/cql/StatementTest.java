package dev.cosmoscassandra.emulator.internal.cql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StatementTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      select * from KS.Books                                     | ks      | books
      SELECT "from", 'from x' FROM t                             | current | t
      SELECT /* from a.b */ v FROM "K s" . "a"";b" WHERE k = 1   | K s     | a";b
      insert into ks.t(k) values ($$ it's from a.b $$)           | ks      | t
      UPDATE ks."update" SET v = 'insert into x'                 | ks      | update
      DELETE m['from'] FROM ks.t WHERE k = 1                     | ks      | t
      BEGIN UNLOGGED BATCH DELETE FROM ks.t WHERE k=1 APPLY BATCH | ks     | t
      DROP TABLE IF EXISTS ks.t;                                 | ks      | t
      TRUNCATE t                                                 | current | t
      """)
  void findsTheTable(String cql, String keyspace, String table) {
    assertThat(parse("-- drop table x\n" + cql).table()).isEqualTo(new TableName(keyspace, table));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      INSERT INTO t (k) VALUES (1) USING TIMESTAMP 5                | true
      INSERT INTO t (k) VALUES (1) USING TTL :ttl AND TIMESTAMP :ts | true
      UPDATE t USING TTL ? AND TIMESTAMP ? SET v = 1 WHERE k = 1    | true
      UPDATE t USING TTL 5 SET v = 1 WHERE k = 1 AND timestamp = 2  | false
      INSERT INTO t (timestamp) VALUES ('it''s USING TIMESTAMP 5')  | false
      """)
  void findsAWriteTime(String cql, boolean expected) {
    assertThat(((Statement.Write) parse(cql)).usingTimestamp()).isEqualTo(expected);
  }

  @Test
  void splitsABatchAndSharesItsWriteTime() {
    Statement.TextBatch batch =
        (Statement.TextBatch)
            parse(
                "BEGIN BATCH USING TIMESTAMP 1 INSERT INTO a (k) VALUES ('delete'); DELETE FROM b WHERE k = 1 IF EXISTS APPLY BATCH");
    assertThat(batch.logged()).isTrue();
    assertThat(batch.writes())
        .allMatch(Statement.Write::usingTimestamp)
        .extracting(Statement.Write::conditional)
        .containsExactly(false, true);
  }

  @Test
  void findsTokenBounds() {
    Statement.Select bound =
        (Statement.Select)
            parse(
                "SELECT token(a, b) FROM t WHERE u = {x: 1} AND c IN (?, :c) AND token(a, b) > ? AND token(a, b) <= :top");
    assertThat(bound.lower()).isEqualTo(new Statement.Term("", 2));
    assertThat(bound.upper()).isEqualTo(new Statement.Term("top", 3));
    Statement.Select literal = (Statement.Select) parse("SELECT * FROM t WHERE token(k)>=-5");
    assertThat(literal.lower()).isEqualTo(new Statement.Term("-5", Statement.Term.LITERAL));
    assertThat(literal.upper()).isNull();
  }

  @Test
  void takesOnlyTheServicesOptionsOutOfDdl() {
    String head =
        "CREATE TABLE t (k int, c int, \"with\" int, PRIMARY KEY (k, c)) WITH CLUSTERING ORDER BY (c DESC)";
    String comment = "comment = 'a AND cosmosdb_provisioned_throughput=1'";
    Statement.Ddl ddl =
        (Statement.Ddl)
            parse(
                head
                    + " AND COSMOSDB_PROVISIONED_THROUGHPUT = '500' , WITH "
                    + comment
                    + "; // end");
    assertThat(ddl.options()).isEqualTo(Map.of("cosmosdb_provisioned_throughput", "500"));
    assertThat(ddl.backendCql()).isEqualTo(head + " AND " + comment);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT \"a\" /* b */ FROM k.t WHERE token(k) > :a AND v = $$'$$",
        "BEGIN BATCH UPDATE t USING TTL 1 SET v = 'x' APPLY BATCH",
        "CREATE KEYSPACE IF NOT EXISTS k WITH cosmosdb_x = 1, WITH replication = {'a': 1};"
      })
  void aStatementCutAnywhereIsLeftForCassandraToJudge(String cql) {
    for (int end = 0; end <= cql.length(); end++) {
      assertThat(parse(cql.substring(0, end)).cql()).isEqualTo(cql.substring(0, end));
    }
  }

  private static Statement parse(String cql) {
    return Statement.parse(cql, "current");
  }
}
