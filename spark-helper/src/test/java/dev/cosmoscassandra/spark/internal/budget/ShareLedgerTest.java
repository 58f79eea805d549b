package dev.cosmoscassandra.spark.internal.budget;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class ShareLedgerTest {
  private static final double ALL = Double.POSITIVE_INFINITY;

  private final ShareLedger ledger = new ShareLedger();
  private double now;

  /** Each of these clients asks once a period; returns the last round's shares. */
  private double[] rounds(int count, double... demands) {
    double[] shares = new double[demands.length];
    for (int round = 0; round < count; round++) {
      now += SharedBudget.PERIOD_SECONDS;
      for (int i = 0; i < demands.length; i++) {
        shares[i] = ledger.share(now, "executor " + i, 900, demands[i]);
      }
    }
    return shares;
  }

  @Test
  void hungryExecutorsSplitTheCapEvenly() {
    assertThat(rounds(2, ALL, ALL, ALL)).containsExactly(300, 300, 300);
  }

  @Test
  void whatOneDoesNotWantGoesToTheOthers() {
    assertThat(rounds(3, ALL, 100, ALL)).containsExactly(400, 100, 400);
  }

  @Test
  void contentExecutorsSplitWhatIsLeft() {
    assertThat(rounds(3, 100, 200)).containsExactly(400, 500);
  }

  @Test
  void anIdleExecutorGivesItsShareBack() {
    rounds(2, ALL, ALL);

    assertThat(rounds(2, ALL, 0)).containsExactly(900, 0);
  }

  @Test
  void aDeadExecutorsShareComesBackWhenItsLeaseEnds() {
    rounds(2, ALL, ALL);

    assertThat(rounds(7, ALL)).containsExactly(450);
    assertThat(rounds(2, ALL)).containsExactly(900);
  }

  @Test
  void aStallOfTheDriverEndsNoLease() {
    rounds(2, ALL, ALL);
    now += 60;

    assertThat(rounds(1, ALL)).containsExactly(450);
  }

  @Property(seed = "1", tries = 200)
  void sharesNeverAddUpToMoreThanTheCap(
      @ForAll @Size(max = 200) List<@IntRange(max = 9999) Integer> asks) {
    ShareLedger fresh = new ShareLedger();
    Map<String, Double> shares = new HashMap<>();
    for (int ask : asks) {
      String client = "executor " + ask % 7;
      shares.put(client, fresh.share(0, client, 900, ask % 3 == 0 ? ALL : ask / 10.0));
      assertThat(shares.values().stream().mapToDouble(share -> share).sum())
          .isBetween(0.0, 900.000_001);
    }
  }
}
