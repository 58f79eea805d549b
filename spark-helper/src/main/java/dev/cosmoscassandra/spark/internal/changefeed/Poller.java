package dev.cosmoscassandra.spark.internal.changefeed;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Follows the feed from one offset on, in rounds of one {@link Fetch} for each range. Its cursors
 * pass only rows that it has reported as staged. It belongs to the stream's thread, but for {@link
 * #cancel}.
 */
final class Poller {
  private static final Duration SHORTEST_REST = Duration.ofMillis(100);
  private static final Duration LONGEST_REST = Duration.ofSeconds(2);

  private final Function<List<Fetch>, Future<List<Fetch>>> executors;
  private final String startTime;
  private final List<Cursor> cursors;
  private final List<TipEvidence> evidence = new ArrayList<>();

  private long rounds;
  private Instant startedAt = Instant.now();
  private Instant rowsAt = Instant.now();
  private Instant restUntil = Instant.EPOCH;
  private boolean backlog;
  private volatile @Nullable Future<List<Fetch>> running;

  Poller(FeedOffset offset, Function<List<Fetch>, Future<List<Fetch>>> executors) {
    this.executors = executors;
    this.startTime = offset.startTime();
    this.cursors = new ArrayList<>(offset.cursors());
    cursors.forEach(cursor -> evidence.add(new TipEvidence()));
  }

  List<Cursor> cursors() {
    return cursors;
  }

  /** Runs a round, or finishes the one that was started ahead. */
  List<Fetch> poll(long stage, long maxRows) throws InterruptedException, ExecutionException {
    Future<List<Fetch>> round = running;
    if (round == null) {
      // Waiting, not skipping: processAllAvailable() relies on a look at the feed in each trigger.
      Thread.sleep(Math.max(0, Duration.between(Instant.now(), restUntil).toMillis()));
      round = start(stage, maxRows);
    }
    List<Fetch> done = round.get();
    running = null;
    for (Fetch fetch : done) {
      cursors.set(fetch.index, fetch.cursor);
      evidence.get(fetch.index).add(fetch.sign, startedAt);
    }
    backlog = done.stream().anyMatch(Fetch::metQuota);
    Instant now = Instant.now();
    if (done.stream().anyMatch(fetch -> fetch.rows > 0)) {
      rowsAt = now;
    } else if (done.size() == cursors.size() || rounds % cursors.size() == 0) {
      restUntil = now.plus(rest(Duration.between(rowsAt, now)));
    }
    return done;
  }

  /**
   * With a backlog, starts the next round while Spark runs the batch, or that time's RU are lost.
   */
  void readAhead(long stage, long maxRows) {
    if (backlog) {
      running = start(stage, maxRows);
    }
  }

  /** The time up to which every range seems to have been read. */
  Optional<Instant> caughtUpTo() {
    Instant earliest = Instant.MAX;
    for (TipEvidence range : evidence) {
      Instant time = range.caughtUpTo();
      if (time == null) {
        return Optional.empty();
      }
      earliest = time.isBefore(earliest) ? time : earliest;
    }
    return Optional.of(earliest);
  }

  void cancel() {
    Future<List<Fetch>> round = running;
    if (round != null) {
      round.cancel(true);
    }
  }

  /** A tenth of the time for which the feed has been idle. */
  static Duration rest(Duration idle) {
    return Duration.ofMillis(
        Math.max(
            SHORTEST_REST.toMillis(), Math.min(LONGEST_REST.toMillis(), idle.toMillis() / 10)));
  }

  /** Splits the rows evenly. What does not divide goes to the ranges in turn. */
  private Future<List<Fetch>> start(long stage, long maxRows) {
    int count = cursors.size();
    List<Fetch> fetches = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      long quota = maxRows / count + ((i + rounds) % count < maxRows % count ? 1 : 0);
      if (quota > 0) {
        fetches.add(new Fetch(i, cursors.get(i), startTime, stage, quota));
      }
    }
    rounds++;
    startedAt = Instant.now();
    Future<List<Fetch>> round = executors.apply(fetches);
    running = round;
    return round;
  }
}
