package dev.cosmoscassandra.emulator;

import static dev.cosmoscassandra.emulator.Clients.failure;
import static dev.cosmoscassandra.emulator.Clients.insert;
import static dev.cosmoscassandra.emulator.Clients.newTable;
import static dev.cosmoscassandra.emulator.FeedReader.keys;
import static dev.cosmoscassandra.emulator.FeedReader.query;
import static dev.cosmoscassandra.emulator.FeedReader.ranges;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.servererrors.InvalidQueryException;
import com.datastax.oss.driver.api.core.servererrors.OverloadedException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The feed's ranges, tokens, charges and refusals. */
class FeedServiceIT {
  private static Connected shared;
  private static CosmosEmulator emulator;
  private static CqlSession session;

  @BeforeAll
  static void start() {
    shared = Connected.to(CosmosEmulator.builder().fullFeedPages());
    emulator = shared.emulator();
    session = shared.session();
  }

  @AfterAll
  static void stop() {
    shared.close();
  }

  @Test
  void rangesShareOutTheRowsAndOutliveASplit() {
    String table = newTable(emulator, 100);
    emulator.setThroughput("ks", table, 30_000, 3);
    List<String> ranges = ranges(session, table);
    assertThat(ranges).hasSize(3).allMatch(range -> range.contains("'"));
    List<FeedReader> readers =
        ranges.stream()
            .map(range -> new FeedReader(session, query(table, range).setPageSize(10)))
            .toList();
    List<Integer> seen = new ArrayList<>();
    readers.forEach(reader -> seen.addAll(keys(reader.page())));
    assertThat(seen).hasSize(30);

    emulator.setThroughput("ks", table, 70_000);

    assertThat(session.execute(session.prepare(FeedReader.RANGES).bind("ks", table))).hasSize(7);
    readers.forEach(reader -> seen.addAll(keys(reader.drain())));
    assertThat(seen).hasSize(100).doesNotHaveDuplicates();
  }

  @Test
  void aPageCostsWhatAScanDoesAndOnlyItsOwnPartitionPays() {
    String table = newTable(emulator, 3000);
    emulator.setThroughput("ks", table, 30_000, 3);
    double scan =
        Clients.charge(
            session.execute(
                SimpleStatement.newInstance("SELECT * FROM ks." + table).setPageSize(100)));
    FeedReader whole = new FeedReader(session, query(table).setPageSize(100));
    whole.page();
    assertThat(whole.lastCharge()).isCloseTo(scan, within(0.01));

    emulator.setThroughput("ks", table, 3, 3);
    List<String> ranges = ranges(session, table);
    FeedReader middle = new FeedReader(session, query(table, ranges.get(1)));
    int key = keys(middle.page()).get(0);

    assertThat(failure(() -> session.execute(insert(session, table).bind(key, "v"))))
        .isInstanceOf(OverloadedException.class);
    assertThat(new FeedReader(session, query(table, ranges.get(0))).page()).isNotEmpty();
    assertThat(new FeedReader(session, query(table, ranges.get(2))).page()).isNotEmpty();
  }

  @Test
  void pagesAreShortAndIrregularUnlessFullOnesAreChosen() {
    String table = newTable(emulator, 1000);
    assertThat(pageSizes(CosmosEmulator.builder(), table))
        .startsWith(150, 250, 62, 250, 250)
        .as("pages that hold less than what was left")
        .endsWith(32, 1, 3, 2);
    assertThat(pageSizes(CosmosEmulator.builder().feedPageRows(400), table)).startsWith(240, 400);
    assertThat(pageSizes(CosmosEmulator.builder().fullFeedPages(), table)).containsExactly(1000);
  }

  /** The sizes of the pages before the first empty one, which must hold each of 1,000 rows once. */
  private static List<Integer> pageSizes(CosmosEmulator.Builder builder, String table) {
    try (Connected cosmos = Connected.to(builder)) {
      cosmos.emulator().setThroughput("ks", table, 1_000_000, 1);
      FeedReader feed = new FeedReader(cosmos.session(), query(table).setPageSize(5000));
      List<Integer> sizes = new ArrayList<>();
      List<Integer> seen = new ArrayList<>();
      for (List<Integer> page = keys(feed.page()); !page.isEmpty(); page = keys(feed.page())) {
        sizes.add(page.size());
        seen.addAll(page);
      }
      assertThat(seen).hasSize(1000).doesNotHaveDuplicates();
      return sizes;
    }
  }

  @ParameterizedTest
  @EnumSource(ThrottledFeed.class)
  void aThrottledReadIsARefusalThatLosesNoRow(ThrottledFeed answer) {
    try (Connected cosmos =
        Connected.to(CosmosEmulator.builder().throttledFeed(answer).chargeFactor(100))) {
      String table = newTable(emulator, 40);
      cosmos.emulator().setThroughput("ks", table, 1);
      FeedReader feed = new FeedReader(cosmos.session(), query(table).setPageSize(20));
      FeedReader fresh = new FeedReader(cosmos.session(), query(table));
      List<Integer> seen = new ArrayList<>(keys(feed.page()));
      double paid = feed.lastCharge();

      for (FeedReader reader : List.of(feed, fresh)) {
        if (answer == ThrottledFeed.OVERLOADED) {
          assertThat(failure(reader::page)).isInstanceOf(OverloadedException.class);
        } else {
          assertThat(reader.page()).isEmpty();
          assertThat(reader.lastCharge()).isEqualTo(answer == ThrottledFeed.ZERO_CHARGE ? 0 : 100);
        }
      }

      Counters counters = cosmos.emulator().counters("ks", table);
      assertThat(counters.refusals()).isEqualTo(2);
      assertThat(counters.requestUnits()).isCloseTo(paid, within(1e-6));
      seen.addAll(keys(new FeedReader(session, query(table).setPagingState(feed.token())).drain()));
      assertThat(seen).hasSize(40).doesNotHaveDuplicates();
      assertThat(new FeedReader(session, query(table).setPagingState(fresh.token())).drain())
          .hasSize(40);
    }
  }

  @Test
  void faultsStrikeFeedReadsAndAnEmptyPageCostsTheMinimum() {
    String table = newTable(emulator, 4);
    FeedReader feed = new FeedReader(session, query(table).setPageSize(2));
    List<Integer> seen = new ArrayList<>();
    for (int page = 0; page < 2; page++) {
      emulator.inject(Fault.overloaded(Duration.ZERO).on(Requests.reads("ks", table)).times(1));
      emulator.inject(Fault.emptyPage().on(Requests.reads("ks", table)).times(1));
      assertThat(failure(feed::page)).isInstanceOf(OverloadedException.class);
      assertThat(feed.page()).isEmpty();
      seen.addAll(keys(feed.page()));
    }
    assertThat(seen).containsExactlyInAnyOrder(0, 1, 2, 3);
    assertThat(feed.page()).isEmpty();
    assertThat(feed.lastCharge()).isEqualTo(1);
  }

  @Test
  void tokensAndRangesWorkOnARestartedEmulatorThatListsNoRanges() {
    String table = newTable(emulator, 5);
    SimpleStatement query = query(table, ranges(session, table).get(0)).setPageSize(2);
    FeedReader first = new FeedReader(session, query);
    List<Integer> seen = new ArrayList<>(keys(first.page()));
    try (CosmosEmulator other = CosmosEmulator.builder().feedRanges(false).start()) {
      other.restart();
      try (CqlSession second = Clients.connect(other)) {
        seen.addAll(keys(new FeedReader(second, query.setPagingState(first.token())).drain()));
        assertThat(failure(() -> ranges(second, table))).isInstanceOf(InvalidQueryException.class);
      }
    }
    assertThat(seen).containsExactlyInAnyOrder(0, 1, 2, 3, 4);
  }

  @Test
  void whatIsForeignOrMalformedIsInvalid() {
    String table = newTable(emulator, 1);
    String other = newTable(emulator, 2);
    emulator.setThroughput("ks", table, 20_000, 2);
    String range = ranges(session, table).get(0);
    FeedReader feed = new FeedReader(session, query(table));
    feed.page();
    ByteBuffer scanState =
        session
            .execute(SimpleStatement.newInstance("SELECT * FROM ks." + other).setPageSize(1))
            .getExecutionInfo()
            .getPagingState();
    String text = query(table).getQuery();

    assertInvalid(query(other).setPagingState(feed.token()), "paging state is from another table");
    assertInvalid(query(other, range), "range is from another table");
    assertInvalid(query(table, range).setPagingState(feed.token()), "another feed range");
    assertInvalid(query(table).setPagingState(scanState), "not from a change feed");
    assertInvalid(
        query(table).setPagingState(ByteBuffer.wrap(new byte[] {-1, 2, 3})),
        "not from a change feed");
    assertInvalid(query(table, "{}"), "a range from system_cosmos.feedranges");
    assertInvalid(query("missing"), "missing");
    assertInvalid(text.replace("01-01", "02-30"), "to 1900-02-30 00:00:00: it takes a time");
    assertInvalid(text + " LIMIT 1", "these clauses");
    assertInvalid(text + " AND k = 1", "these clauses");
    assertInvalid(text + " AND COSMOS_FEEDRANGE() = ?", "has no value");
    assertInvalid(text.replace("*", "count(*)"), "no aggregate");
    assertInvalid("SELECT range FROM system_cosmos.feedranges", "keyspace_name = ?");

    Clients.backend(emulator).execute("DROP TABLE ks." + table);
    Clients.backend(emulator).execute("CREATE TABLE ks." + table + " (k int PRIMARY KEY, v text)");
    assertInvalid(query(table).setPagingState(feed.token()), "dropped");
    assertInvalid(query(table, range), "dropped");
    assertThat(new FeedReader(session, query(table)).page()).isEmpty();
  }

  private static void assertInvalid(String cql, String message) {
    assertInvalid(SimpleStatement.newInstance(cql), message);
  }

  private static void assertInvalid(SimpleStatement query, String message) {
    assertThat(failure(() -> session.execute(query)))
        .isInstanceOf(InvalidQueryException.class)
        .hasMessageContaining(message);
  }
}
