package dev.cosmoscassandra.emulator;

import static dev.cosmoscassandra.emulator.Clients.insert;
import static dev.cosmoscassandra.emulator.Clients.newName;
import static dev.cosmoscassandra.emulator.FeedReader.keys;
import static dev.cosmoscassandra.emulator.FeedReader.query;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.Row;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Which rows the feed holds, and in what order. */
class ChangeFeedIT {
  private static Connected cosmos;
  private static CqlSession session;

  private final String table = newName();
  private final FeedReader feed = new FeedReader(session, query(table).setPageSize(100));

  @BeforeAll
  static void start() {
    cosmos = Connected.to(CosmosEmulator.builder().fullFeedPages());
    session = cosmos.session();
  }

  @AfterAll
  static void stop() {
    cosmos.close();
  }

  @Test
  void everyFormOfWriteAppearsOnce() {
    create("k int PRIMARY KEY, v text");
    PreparedStatement insert = insert(session, table);
    session.execute(insert.bind(1, "a"));
    run("INSERT INTO %s JSON '{\"k\": 2}'", "UPDATE %s USING TTL 999 SET v = 'a' WHERE k = 3");
    run("INSERT INTO %s (k, v) VALUES (4, 'a') IF NOT EXISTS");
    assertThat(keys(feed.drain())).containsExactly(1, 2, 3, 4);

    session.execute(
        BatchStatement.newInstance(BatchType.UNLOGGED, insert.bind(5, "a"), insert.bind(6, "a")));
    run("BEGIN UNLOGGED BATCH INSERT INTO %s (k) VALUES (7) APPLY BATCH");
    run("UPDATE %s SET v = 'b' WHERE k IN (2, 8)", "DELETE v FROM %s WHERE k = 1");
    run("UPDATE %s SET v = 'b' WHERE k = 4 IF v = 'other'");
    cosmos
        .emulator()
        .inject(
            Fault.error(CqlError.WRITE_TIMEOUT)
                .on(Requests.writes("ks", table))
                .afterApplying()
                .times(1));
    Clients.failure(() -> session.execute(insert.bind(9, "a")));
    assertThat(keys(feed.drain())).containsExactlyInAnyOrder(1, 2, 5, 6, 7, 8, 9);
  }

  @Test
  void onlyTheLatestVersionOfALiveRowAppearsInTheOrderOfWriting() {
    create("k int, c decimal, v text, PRIMARY KEY (k, c)");
    for (String row :
        List.of("1, 3, 'old'", "1, 2, 'a'", "2, 1, 'b'", "1, 1, 'c'", "1, 3.00, 'd'")) {
      run("INSERT INTO %s (k, c, v) VALUES (" + row + ")");
    }
    run("UPDATE %s SET v = 'gone' WHERE k IN (3, 4, 5) AND c = 1");
    run("DELETE FROM %s WHERE k = 3", "DELETE FROM %s WHERE k = 4 AND c > 0");
    run("DELETE FROM %s WHERE k = 5 AND c = 1");
    run("INSERT INTO %s (k, c, v) VALUES (6, 1, 'expired') USING TTL 1");
    await()
        .until(() -> session.execute("SELECT k FROM ks." + table + " WHERE k = 6").one() == null);

    FeedReader inPairs = new FeedReader(session, query(table).setPageSize(2));
    assertThat(inPairs.page()).extracting(row -> row.getString("v")).containsExactly("a", "b");
    assertThat(inPairs.drain()).extracting(row -> row.getString("v")).containsExactly("c", "d");
    run("DELETE FROM %s WHERE k = 1 AND c = 1");
    assertThat(inPairs.page()).isEmpty();
  }

  @Test
  void aCounterAppearsWithItsTotal() {
    create("k int PRIMARY KEY, n counter");
    run("UPDATE %s SET n = n + 2 WHERE k = 1", "UPDATE %s SET n = n + 3 WHERE k = 1");
    assertThat(contents(feed.drain())).containsExactly("[k:1, n:5]");
  }

  @Test
  void aWriteToStaticColumnsAloneChangesEveryRowOfItsPartition() {
    create("k int, c int, s int STATIC, PRIMARY KEY (k, c)");
    run("UPDATE %s SET s = 1 WHERE k = 1");
    assertThat(contents(feed.drain())).containsExactly("[k:1, c:NULL, s:1]");
    run("INSERT INTO %s (k, c) VALUES (1, 1)");
    assertThat(contents(feed.drain())).containsExactly("[k:1, c:1, s:1]");
    run("INSERT INTO %s (k, c, s) VALUES (1, 2, 2)");
    assertThat(contents(feed.drain())).containsExactly("[k:1, c:2, s:2]");
    run("UPDATE %s SET s = 3 WHERE k = 1");
    assertThat(contents(feed.drain())).containsExactly("[k:1, c:1, s:3]", "[k:1, c:2, s:3]");
  }

  @Test
  void everyTypeServesAsKeyAndAsValue() {
    session.execute("CREATE TYPE ks." + table + " (a int)");
    List<String[]> samples =
        """
        ascii='a'; bigint=1; blob=0x; boolean=true; date='2020-01-02'; decimal=1.50; double=NaN;
        float=-0.0; inet='::1'; int=1; smallint=1; text='é'; time='01:02:03'; timestamp=1;
        timeuuid=now(); tinyint=1; uuid=uuid(); varint=-1; frozen<list<int>>=[1];
        frozen<set<int>>={1}; frozen<map<int,int>>={1:2}; tuple<int,text>=(1,null);
        vector<float,2>=[1,2]; frozen<UDT>={a:1}"""
            .replace("UDT", table)
            .lines()
            .flatMap(line -> List.of(line.split("; ?")).stream())
            .map(sample -> sample.split("="))
            .toList();
    int size = samples.size();
    IntFunction<String> name = i -> "pcv".charAt(i / size) + String.valueOf(i % size);
    create(
        list(0, 3 * size, i -> name.apply(i) + " " + samples.get(i % size)[0])
            + ", d duration, m map<int,int>, PRIMARY KEY (("
            + list(0, size, name)
            + "), "
            + list(size, 2 * size, name)
            + ")");
    run(
        "INSERT INTO %s (d, m, "
            + list(0, 3 * size, name)
            + ") VALUES (1h, {1:2}, "
            + list(0, 3 * size, i -> samples.get(i % size)[1])
            + ")");
    assertThat(contents(feed.drain()))
        .hasSize(1)
        .isEqualTo(contents(session.execute("SELECT * FROM ks." + table).all()));
    run("TRUNCATE %s"); // It flushes first, which puts these keys through the index on disk.
    assertThat(new FeedReader(session, query(table)).page()).isEmpty();
  }

  @Test
  void aReaderThatRacesWithInsertsSeesEachRowExactlyOnce() {
    create("k int PRIMARY KEY, v text");
    PreparedStatement insert = insert(session, table);
    List<Row> seen =
        readDuring(
            lane ->
                chain(
                    100,
                    i ->
                        session
                            .executeAsync(insert.bind(lane * 100 + i, "v"))
                            .toCompletableFuture()));
    assertThat(keys(seen).stream().sorted()).isEqualTo(IntStream.range(0, 800).boxed().toList());
  }

  @Test
  void aReaderThatRacesWithUpdatesSeesNoVersionTwiceAndEndsWithTheLast() {
    create("k int PRIMARY KEY, v int");
    PreparedStatement insert = insert(session, table);
    List<Row> seen =
        readDuring(
            lane ->
                chain(100, i -> session.executeAsync(insert.bind(lane, i)).toCompletableFuture()));
    assertThat(seen.stream().collect(Collectors.groupingBy(row -> row.getInt("k"))))
        .hasSize(8)
        .allSatisfy(
            (key, versions) ->
                assertThat(versions.stream().map(row -> row.getInt("v")))
                    .isSorted()
                    .doesNotHaveDuplicates()
                    .endsWith(99));
  }

  @Test
  void theStartIsATimeOrTheBeginningOrNow() {
    create("k int PRIMARY KEY, v text");
    run("INSERT INTO %s (k) VALUES (1)");
    Instant between = Instant.ofEpochMilli(System.currentTimeMillis() + 2);
    await().pollInterval(Duration.ofMillis(2)).until(() -> Instant.now().isAfter(between));
    run("INSERT INTO %s (k) VALUES (2)");
    String where = "SELECT v, k FROM ks." + table + " WHERE ";
    String byTime = where + "cosmos_changefeed_start_time() = ";
    String fromStart = where + "COSMOS_CHANGEFEED_FROM_START() = ";
    PreparedStatement prepared = session.prepare(byTime + ":t AND COSMOS_FEEDRANGE() = :r");
    String range = FeedReader.ranges(session, table).get(0);

    assertThat(
            List.of(
                SimpleStatement.newInstance(byTime + "'" + between + "';"),
                SimpleStatement.newInstance(byTime + "?", between),
                SimpleStatement.builder(byTime + ":t")
                    .addNamedValue("t", between.atOffset(ZoneOffset.ofHours(2)).toString())
                    .build(),
                prepared.bind().setString("t", between.toString()).setString("r", range)))
        .allSatisfy(
            each ->
                assertThat(contents(new FeedReader(session, each).drain()))
                    .containsExactly("[v:NULL, k:2]"));
    assertThat(
            List.of(
                SimpleStatement.newInstance(fromStart + "true"),
                session.prepare(fromStart + "true").bind(),
                session.prepare(fromStart + "?").bind(true)))
        .allSatisfy(
            each -> assertThat(keys(new FeedReader(session, each).drain())).containsExactly(1, 2));

    FeedReader now = new FeedReader(session, SimpleStatement.newInstance(fromStart + "false"));
    FeedReader later =
        new FeedReader(session, SimpleStatement.newInstance(byTime + "'2999-01-01 00:00:00'"));
    assertThat(now.page()).isEmpty();
    assertThat(later.page()).isEmpty();
    run("INSERT INTO %s (k) VALUES (3)");
    assertThat(keys(now.drain())).containsExactly(3);
    assertThat(later.page()).isEmpty();
  }

  @Test
  void aTokenOutlivesTruncateAndANewColumn() {
    create("k int PRIMARY KEY");
    FeedReader prepared = new FeedReader(session, session.prepare(query(table)).bind());
    run("INSERT INTO %s (k) VALUES (1)");
    assertThat(keys(prepared.drain())).containsExactly(1);
    run("INSERT INTO %s (k) VALUES (2)", "TRUNCATE %s", "ALTER TABLE %s ADD v int");
    run("INSERT INTO %s (k, v) VALUES (1, 7)");
    assertThat(contents(prepared.drain())).containsExactly("[k:1, v:7]");
  }

  private void create(String columns) {
    Clients.backend(cosmos.emulator()).execute("CREATE TABLE ks." + table + " (" + columns + ")");
    cosmos.emulator().setThroughput("ks", table, 1_000_000, 1);
  }

  private void run(String... statements) {
    for (String statement : statements) {
      session.execute(statement.replace("%s", "ks." + table));
    }
  }

  /** Reads while eight writers run, and then to the tip. */
  private List<Row> readDuring(IntFunction<CompletableFuture<?>> writer) {
    CompletableFuture<Void> writers =
        CompletableFuture.allOf(
            IntStream.range(0, 8).mapToObj(writer).toArray(CompletableFuture<?>[]::new));
    List<Row> seen = new ArrayList<>();
    while (!writers.isDone()) {
      seen.addAll(feed.page());
    }
    writers.join();
    seen.addAll(feed.drain());
    return seen;
  }

  private static CompletableFuture<?> chain(int steps, IntFunction<CompletableFuture<?>> step) {
    return steps == 1
        ? step.apply(0)
        : chain(steps - 1, step).thenCompose(unused -> step.apply(steps - 1));
  }

  private static String list(int from, int to, IntFunction<String> item) {
    return IntStream.range(from, to).mapToObj(item).collect(Collectors.joining(", "));
  }

  private static List<String> contents(List<Row> rows) {
    return rows.stream().map(Row::getFormattedContents).toList();
  }
}
