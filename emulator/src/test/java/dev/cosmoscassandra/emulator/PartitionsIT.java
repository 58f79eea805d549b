package dev.cosmoscassandra.emulator;

import static dev.cosmoscassandra.emulator.Clients.backend;
import static dev.cosmoscassandra.emulator.Clients.insert;
import static dev.cosmoscassandra.emulator.Clients.newName;
import static dev.cosmoscassandra.emulator.Clients.newTable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.Row;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionsIT {
  /** These widths put the boundaries at the tokens -2^62 and 0. */
  private static final double[] WIDTHS = {1, 1, 2};

  @Test
  void tokensAndScanOrderAreThoseThatMicrosoftPublishes() {
    try (Connected cosmos = Connected.to(CosmosEmulator.builder())) {
      CqlSession session = cosmos.session();
      String ints = "ks." + newTable(cosmos.emulator(), 406);
      assertThat(session.execute("SELECT token(k) FROM " + ints + " WHERE k IN (234, 405)"))
          .extracting(row -> row.getLong(0))
          .containsExactly(2601062599670757427L, 2976626013207263698L);
      assertThat(session.execute("SELECT k FROM " + ints + " WHERE token(k) = 2976626013207263698"))
          .extracting(row -> row.getInt(0))
          .containsExactly(405);

      String books = "ks." + newName();
      backend(cosmos.emulator()).execute("CREATE TABLE " + books + " (k text PRIMARY KEY)");
      for (String id :
          List.of("b00001", "b00023", "b00300", "b00501", "b01001", "b02999", "b03999")) {
        session.execute("INSERT INTO " + books + " (k) VALUES (?)", id);
      }
      List<String> order =
          session.execute("SELECT k FROM " + books).map(row -> row.getString(0)).all();
      assertThat(order)
          .containsSubsequence("b00300", "b00001", "b00023", "b00501", "b01001")
          .containsSubsequence("b00300", "b03999", "b00023", "b00501", "b01001", "b02999");
      assertThat(
              backend(cosmos.emulator())
                  .getMetadata()
                  .getTokenMap()
                  .orElseThrow()
                  .getPartitionerName())
          .endsWith(".Murmur3Partitioner");
    }
  }

  @Test
  void aCompositeKeyIsMeteredWhereItsTokenLiesWhichIsNotTheDrivers() {
    try (Connected cosmos = Connected.to(CosmosEmulator.builder())) {
      CqlSession session = cosmos.session();
      CqlSession backend = backend(cosmos.emulator());
      String table = newName();
      backend.execute("CREATE TABLE ks." + table + " (a text, b bigint, PRIMARY KEY ((a, b)))");
      cosmos.emulator().setPartitions("ks", table, 30_000, WIDTHS);
      PreparedStatement insert =
          session.prepare("INSERT INTO ks." + table + " (a, b) VALUES (?, ?)");
      PreparedStatement token =
          backend.prepare("SELECT token(a, b) FROM ks." + table + " WHERE a = ? AND b = ?");
      for (long b = 0; b < 20; b++) {
        int partition = payer(cosmos, table, insert.bind("a", b));
        Row row = backend.execute(token.bind("a", b)).one();
        assertThat(partition).isEqualTo(partitionOf(row.getLong(0)));
        assertThat(row.getToken(0))
            .isNotEqualTo(
                backend
                    .getMetadata()
                    .getTokenMap()
                    .orElseThrow()
                    .newToken(token.bind("a", b).getRoutingKey()));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void writesReadsAndTheFeedAgreeOnEachKeysPartition(boolean hidden) {
    try (Connected cosmos =
        Connected.to(CosmosEmulator.builder().hidePlacement(hidden).fullFeedPages())) {
      CqlSession session = cosmos.session();
      String table = newTable(cosmos.emulator(), 0);
      cosmos.emulator().setPartitions("ks", table, 30_000, WIDTHS);
      PreparedStatement insert = insert(session, table);
      PreparedStatement read = session.prepare("SELECT token(k) FROM ks." + table + " WHERE k = ?");
      List<Integer> payers = new ArrayList<>();
      List<Integer> byToken = new ArrayList<>();
      for (int k = 0; k < 40; k++) {
        payers.add(payer(cosmos, table, insert.bind(k, "v")));
        assertThat(payer(cosmos, table, read.bind(k))).isEqualTo(payers.get(k));
        byToken.add(partitionOf(session.execute(read.bind(k)).one().getLong(0)));
      }
      assertThat(payers.equals(byToken)).isEqualTo(!hidden);

      List<Row> ranges =
          session
              .execute(
                  "SELECT range FROM system_cosmos.feedranges WHERE keyspace_name = 'ks' AND table_name = ?",
                  table)
              .all();
      assertThat(ranges).hasSize(3);
      for (int i = 0; i < ranges.size(); i++) {
        int partition = i;
        SimpleStatement feed =
            SimpleStatement.newInstance(
                "SELECT k FROM ks."
                    + table
                    + " WHERE COSMOS_CHANGEFEED_FROM_START() = true AND COSMOS_FEEDRANGE() = ?",
                ranges.get(i).getString(0));
        assertThat(payer(cosmos, table, feed)).isEqualTo(partition);
        assertThat(page(cosmos, feed).currentPage())
            .extracting(row -> row.getInt(0))
            .isEqualTo(
                IntStream.range(0, 40).filter(k -> payers.get(k) == partition).boxed().toList());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(v map<int, int>, a int PRIMARY KEY, b text)",
        "(v map<int, int>, a bigint, b text, PRIMARY KEY (a, b))",
        "(v map<int, int>, a int, b text, PRIMARY KEY ((b, a)))"
      })
  void aSimpleStatementIsMeteredLikeAPreparedOne(String columns) {
    try (Connected cosmos = Connected.to(CosmosEmulator.builder())) {
      String table = newName();
      cosmos.session().execute("CREATE TABLE ks." + table + columns);
      cosmos.emulator().setPartitions("ks", table, 30_000, WIDTHS);
      String insert = "INSERT INTO ks." + table + " (v, b, a) VALUES ({1: 2, 3: 4}, ";
      PreparedStatement prepared = cosmos.session().prepare(insert + "?, ?)");
      for (int a = -3; a < 3; a++) {
        Object key = columns.contains("bigint") ? Long.valueOf(a) : (Object) a;
        String read =
            "SELECT * FROM ks." + table + " WHERE b = ? AND a = " + a + " ALLOW FILTERING";
        assertThat(
                List.of(
                    SimpleStatement.newInstance(insert + "'it''s', " + a + ")"),
                    SimpleStatement.newInstance(insert + "?, ?)", "it's", key),
                    SimpleStatement.newInstance(read, "it's")))
            .map(simple -> payer(cosmos, table, simple))
            .containsOnly(payer(cosmos, table, prepared.bind("it's", key)));
      }
    }
  }

  @Test
  void aPageOfAScanIsMeteredWhereItResumes() {
    try (Connected cosmos = Connected.to(CosmosEmulator.builder())) {
      String table = newTable(cosmos.emulator(), 100);
      cosmos.emulator().setPartitions("ks", table, 30_000, WIDTHS);
      SimpleStatement scan =
          SimpleStatement.newInstance("SELECT token(k) FROM ks." + table).setPageSize(10);
      long resumesAt = Long.MIN_VALUE;
      for (int i = 0; i < 10; i++) {
        assertThat(payer(cosmos, table, scan)).isEqualTo(partitionOf(resumesAt));
        AsyncResultSet page = page(cosmos, scan);
        for (Row row : page.currentPage()) {
          resumesAt = row.getLong(0);
        }
        scan = scan.setPagingState(page.getExecutionInfo().getPagingState());
      }
      String after = "SELECT * FROM ks." + table + " WHERE token(k) > ?";
      assertThat(payer(cosmos, table, SimpleStatement.newInstance(after, -2L))).isEqualTo(1);
      assertThat(payer(cosmos, table, SimpleStatement.newInstance(after, -1L))).isEqualTo(2);
    }
  }

  @Test
  void aChangeOfThroughputKeepsTheWidthsAndBadWidthsAreRefused() {
    try (Connected cosmos =
        Connected.to(CosmosEmulator.builder().hidePlacement(true).chargeFactor(100))) {
      CosmosEmulator emulator = cosmos.emulator();
      String table = newTable(emulator, 0);
      emulator.setPartitions("ks", table, 3_000, WIDTHS);
      cosmos.session().execute("SELECT * FROM ks." + table);
      emulator.setThroughput("ks", table, 6_000);
      cosmos.session().execute("SELECT * FROM ks." + table);
      assertThat(emulator.requestUnitsByPartition("ks", table)).containsExactly(50, 50, 100);

      for (double[] bad : new double[][] {{}, {1, 0}, {-1, -1}, {1, Double.NaN}, {1, 1e-20}}) {
        assertThatIllegalArgumentException()
            .isThrownBy(() -> emulator.setPartitions("ks", table, 400, bad));
      }
    }
  }

  private static int partitionOf(long token) {
    return token < -(1L << 62) ? 0 : token < 0 ? 1 : 2;
  }

  private static AsyncResultSet page(Connected cosmos, Statement<?> statement) {
    return cosmos.session().executeAsync(statement).toCompletableFuture().join();
  }

  /** Runs a statement, and returns the one partition that paid for it. */
  private static int payer(Connected cosmos, String table, Statement<?> statement) {
    cosmos.emulator().resetCounters();
    page(cosmos, statement);
    long[] served = cosmos.emulator().requestUnitsByPartition("ks", table);
    int[] payers = IntStream.range(0, served.length).filter(i -> served[i] > 0).toArray();
    assertThat(payers).as(Arrays.toString(served)).hasSize(1);
    return payers[0];
  }
}
