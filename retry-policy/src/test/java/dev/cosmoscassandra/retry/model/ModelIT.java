package dev.cosmoscassandra.retry.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.retry.model.HistoryRun.Result;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.parallel.Isolated;

/**
 * Runs generated histories against the model. {@code -Dmodel.seeds} says how many, and {@code
 * -Dmodel.firstSeed} where to begin. On a busy machine, lower {@code -Dmodel.atOnce}. A seed fixes
 * the requests and their faults, but not the timing.
 */
@Isolated("Other tests' load would eat into the margin that late requests have")
class ModelIT {
  static final int USUAL_SEEDS = 36;
  private static final int SEEDS = Integer.getInteger("model.seeds", USUAL_SEEDS);
  private static final long FIRST_SEED = Long.getLong("model.firstSeed", 1);

  /**
   * A history mostly waits, so many run at once. Each needs a keyspace, which takes time to make.
   */
  private static final int AT_ONCE =
      Math.min(SEEDS, Integer.getInteger("model.atOnce", SEEDS <= 100 ? 12 : 40));

  @Test
  @Timeout(value = 4, unit = TimeUnit.HOURS) // For long runs. Each request has its own limit.
  void whatIsStoredIsWhatTheAnswersAllow() throws Exception {
    List<Result> results;
    try (EmulatedAccount a = new EmulatedAccount(Account.A, CosmosEmulator.builder());
        EmulatedAccount b =
            new EmulatedAccount(Account.B, CosmosEmulator.builder().behind(a.emulator()))) {
      results = runAll(Map.of(Account.A, a, Account.B, b));
    }

    List<Long> failed =
        results.stream().filter(result -> !result.problems().isEmpty()).map(Result::seed).toList();
    List<Outcome> outcomes =
        results.stream().flatMap(result -> result.outcomes().stream()).toList();
    List<Outcome> struck = outcomes.stream().filter(Outcome::struck).toList();
    System.out.printf(
        "%d seeds, %d failed: %d requests, %d struck by a fault, %d with an unknown outcome%n",
        results.size(),
        failed.size(),
        outcomes.size(),
        struck.size(),
        outcomes.stream().filter(Outcome::isUnknown).count());
    assertThat(failed)
        .as(
            "the seeds that failed, each printed above; repeat one with -Dmodel.seeds=1 -Dmodel.firstSeed=N")
        .isEmpty();
    assertThat(outcomes)
        .as("the steps that were meant to meet a fault, but did not")
        .filteredOn(outcome -> outcome.step().mishap() != Mishap.NONE && !outcome.struck())
        // A session that splits batches by partition never meets this one.
        .filteredOn(outcome -> outcome.step().mishap() != Mishap.THROTTLED_BETWEEN_PARTITIONS)
        // Only those can escape whose connection was lost under them before they arrived.
        .allMatch(Outcome::isUnknown);
    if (SEEDS >= USUAL_SEEDS) {
      assertThat(struck).anyMatch(Outcome::isUnknown).anyMatch(Outcome::isAcknowledged);
      assertThat(struck).anyMatch(outcome -> outcome.step().has(Write.Kind.TRUNCATE));
    }
  }

  private static List<Result> runAll(Map<Account, EmulatedAccount> accounts)
      throws InterruptedException, ExecutionException {
    List<String> keyspaces = IntStream.range(0, AT_ONCE).mapToObj(i -> "model" + i).toList();
    accounts.values().parallelStream().forEach(account -> account.create(keyspaces));
    AtomicLong nextSeed = new AtomicLong(FIRST_SEED);
    List<Callable<List<Result>>> workers = new ArrayList<>();
    keyspaces.forEach(keyspace -> workers.add(() -> runSome(nextSeed, keyspace, accounts)));
    ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE);
    try {
      List<Result> results = new ArrayList<>();
      for (Future<List<Result>> worker : threads.invokeAll(workers)) {
        results.addAll(worker.get());
      }
      results.sort(Comparator.comparingLong(Result::seed));
      return results;
    } finally {
      threads.shutdownNow();
    }
  }

  private static List<Result> runSome(
      AtomicLong nextSeed, String keyspace, Map<Account, EmulatedAccount> accounts) {
    List<Result> results = new ArrayList<>();
    for (long seed = nextSeed.getAndIncrement();
        seed < FIRST_SEED + SEEDS;
        seed = nextSeed.getAndIncrement()) {
      Result result;
      try {
        result = new HistoryRun(HistoryGenerator.generate(seed), keyspace, accounts).run();
      } catch (RuntimeException e) {
        throw new AssertionError("Cannot run seed " + seed, e);
      }
      if (!result.problems().isEmpty()) {
        System.out.println(result);
      }
      results.add(
          new Result(
              seed, result.outcomes().stream().map(Outcome::detached).toList(), result.problems()));
    }
    return results;
  }
}
