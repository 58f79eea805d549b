package dev.cosmoscassandra.retry.model;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.BatchableStatement;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import dev.cosmoscassandra.emulator.Injection;
import dev.cosmoscassandra.emulator.Request;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs one history in a keyspace that no other uses meanwhile, and judges what it leaves. */
final class HistoryRun {
  /** What a run did, and what was wrong with it. */
  record Result(long seed, List<Outcome> outcomes, List<String> problems) {
    @Override
    public String toString() {
      return "Seed " + seed + indented(outcomes, "  ") + indented(problems, "  ");
    }
  }

  private static final int MOST_ENDS_SHOWN = 4;

  private final History history;
  private final String keyspace;
  private final Map<Account, EmulatedAccount> accounts;
  private final Map<Account, CqlSession> sessions = new EnumMap<>(Account.class);
  private final Map<Integer, Statement<?>> statements = new HashMap<>();
  private final Map<Integer, Injection> injections = new HashMap<>();

  HistoryRun(History history, String keyspace, Map<Account, EmulatedAccount> accounts) {
    this.history = history;
    this.keyspace = keyspace;
    this.accounts = accounts;
  }

  Result run() {
    List<Outcome> outcomes = submitAll();
    List<String> problems = new ArrayList<>();
    boolean connectionLost =
        history.steps().stream().anyMatch(step -> step.mishap().dropsConnection());
    for (Outcome outcome : outcomes) {
      if (!outcome.isJustified(connectionLost)) {
        problems.add("Step " + outcome.step().number() + " should not have failed in this way.");
      }
    }
    // Both accounts, as one that the history does not use must stay empty.
    for (Account account : Account.values()) {
      compare(account, "when its session has closed", outcomes, problems);
    }
    for (Account account : Account.values()) {
      accounts.get(account).emulator().awaitLateRequests();
      if (problems.isEmpty()) {
        compare(account, "after the late requests", outcomes, problems);
      }
    }
    return new Result(history.seed(), outcomes, problems);
  }

  private List<Outcome> submitAll() {
    List<CompletableFuture<Outcome>> outcomes = new ArrayList<>();
    try {
      history.steps().stream().filter(step -> step.mishap() != Mishap.NONE).forEach(this::inject);
      for (Step step : history.steps()) {
        CqlSession session = sessions.computeIfAbsent(step.account(), unused -> openFor(step));
        CompletableFuture<Outcome> outcome =
            session
                .executeAsync(statements.get(step.number()))
                .toCompletableFuture()
                .copy()
                .orTimeout(2, TimeUnit.MINUTES)
                .handle((reply, error) -> outcome(step, error));
        outcomes.add(outcome);
        if (step.then() == Step.Then.AWAIT) {
          outcome.join();
        } else if (step.then() == Step.Then.CLOSE) {
          sessions.remove(step.account()).close();
        }
      }
    } finally {
      sessions.values().forEach(CqlSession::close);
      injections.values().forEach(Injection::close);
    }
    return outcomes.stream().map(CompletableFuture::join).toList();
  }

  private Outcome outcome(Step step, @Nullable Throwable error) {
    Injection injection = injections.get(step.number());
    return new Outcome(
        step,
        injection != null && injection.hits() > 0,
        error instanceof CompletionException ? error.getCause() : error);
  }

  private void inject(Step step) {
    String label = label(step);
    injections.put(
        step.number(),
        accounts
            .get(step.account())
            .emulator()
            .inject(
                step.mishap()
                    .fault(step.error(), history.requestTimeout())
                    .on(request -> request.keyspace().equals(keyspace))
                    .on(request -> request.kind() != Request.Kind.PREPARE)
                    .on(request -> request.cql().contains(label))));
  }

  /** Opens a session, and prepares all its statements now so that a burst of writes has no gaps. */
  private CqlSession openFor(Step first) {
    CqlSession session = accounts.get(first.account()).connect(keyspace, history.requestTimeout());
    for (Step step : history.steps()) {
      if (step.number() >= first.number() && step.account() == first.account()) {
        List<BatchableStatement<?>> parts = new ArrayList<>();
        step.writes().forEach(write -> parts.add(statement(session, step, write)));
        statements.put(
            step.number(),
            parts.size() == 1
                ? parts.get(0)
                : BatchStatement.newInstance(BatchType.UNLOGGED, parts));
        if (step.then() == Step.Then.CLOSE) {
          break;
        }
      }
    }
    return session;
  }

  private BatchableStatement<?> statement(CqlSession session, Step step, Write write) {
    String text = step.form() == Step.Form.LITERAL ? write.withLiterals() : write.cql();
    String table = write.kind() == Write.Kind.COUNTER ? Writes.COUNTERS : Writes.ROWS;
    String cql = text.replace(table, keyspace + "." + table) + label(step);
    return switch (step.form()) {
      case PREPARED -> session.prepare(cql).bind(write.values().toArray());
      case SIMPLE -> SimpleStatement.newInstance(cql, write.values().toArray());
      case LITERAL -> SimpleStatement.newInstance(cql);
    };
  }

  /** A comment by which a fault finds its step, in whatever order the requests arrive. */
  private static String label(Step step) {
    return step.mishap() == Mishap.NONE ? "" : " /* step " + step.number() + " */";
  }

  private void compare(
      Account account, String when, List<Outcome> outcomes, List<String> problems) {
    List<String> stored = accounts.get(account).read(keyspace, history.partitions()).lines();
    Set<List<String>> allowed = Oracle.allowed(account, outcomes);
    if (!allowed.contains(stored)) {
      problems.add("Account " + account + " holds, " + when + ":" + indented(stored, "    "));
      allowed.stream()
          .limit(MOST_ENDS_SHOWN)
          .forEach(
              end ->
                  problems.add("Allowed (one of " + allowed.size() + "):" + indented(end, "    ")));
    }
  }

  private static String indented(List<?> lines, String margin) {
    return lines.stream().map(line -> "\n" + margin + line).collect(Collectors.joining());
  }
}
