package dev.cosmoscassandra.retry;

import static dev.cosmoscassandra.retry.Account.upTo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.Row;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.PeerRows;
import dev.cosmoscassandra.emulator.Requests;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The emulator announces regions by IP address, and its certificate has only a DNS name. */
@Execution(ExecutionMode.CONCURRENT)
class RegionsIT {
  private static final String HOME = "West US";
  private static final String EAST = "East US";
  private static final String NORTH = "North Europe";

  @AutoClose private Account account;

  private CqlSession connect(String... preferred) {
    account = new Account(b -> b.regions(HOME, EAST, NORTH));
    return account.connect(account.builder().preferredRegions(preferred));
  }

  private List<Long> requests() {
    return List.of(HOME, EAST, NORTH).stream().map(account.emulator::requestsIn).toList();
  }

  @Test
  void readsGoToThePreferredRegionAndWritesStayHome() {
    CqlSession session = connect("eastus", NORTH);

    account.write(session, 20);

    assertThat(account.ids(session, 100)).isEqualTo(upTo(20));
    assertThat(requests()).containsExactly(20L, 1L, 0L);
  }

  @Test
  void withoutAPreferenceEverythingStaysHome() {
    CqlSession session = connect();

    account.write(session, 2);

    assertThat(account.ids(session, 100)).isEqualTo(upTo(2));
    assertThat(requests()).containsExactly(3L, 0L, 0L);
  }

  @Test
  void writesFollowThePreferenceWhenEveryRegionTakesThem() {
    account = new Account(b -> b.regions(HOME, EAST, NORTH).multiRegionWrites(true));

    account.write(
        account.connect(account.builder().preferredRegions(NORTH).multiRegionWrites(true)), 5);

    assertThat(requests()).containsExactly(0L, 0L, 5L);
  }

  @Test
  void aScanMovesOnWhenItsRegionGoesDown() {
    CqlSession session = connect(EAST, NORTH);
    account.write(session, 100);

    List<Integer> ids = new ArrayList<>();
    for (Row row : session.execute(account.select().setPageSize(10))) {
      ids.add(row.getInt("id"));
      if (ids.size() == 45) {
        account.emulator.stopRegion(EAST);
      }
    }

    assertThat(ids).isEqualTo(upTo(100));
    assertThat(requests()).containsExactly(100L, 5L, 6L);
  }

  @Test
  void aReadPassesOverARegionThatAnswersUnavailable() {
    CqlSession session = connect(EAST);
    account.write(session, 3);
    account.emulator.inject(Fault.error(CqlError.UNAVAILABLE).on(Requests.inRegion(EAST)));

    assertThat(account.ids(session, 100)).isEqualTo(upTo(3));
  }

  @Test
  void aRegionThatAppearsLateIsUsedFromThenOn() {
    account = new Account(b -> b.regions(HOME, EAST, NORTH));
    account.emulator.hideRegion(EAST);
    CqlSession session = account.connect(account.builder().preferredRegions(EAST, NORTH));
    account.ids(session, 10);
    assertThat(requests()).containsExactly(0L, 0L, 1L);

    account.emulator.announceRegion(EAST);

    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> account.ids(session, 10).isEmpty() && account.emulator.requestsIn(EAST) > 0);
    account.write(session, 2);
    assertThat(account.emulator.requestsIn(HOME)).isEqualTo(2);
  }

  @ParameterizedTest
  @EnumSource(PeerRows.class)
  void theTokenMapSurvivesRegionsAndOddPeers(PeerRows peers) {
    account = new Account(b -> b.regions(HOME, EAST).peers(peers));

    assertThat(account.connect().getMetadata().getTokenMap().orElseThrow().getTokenRanges())
        .hasSize(64);
  }
}
