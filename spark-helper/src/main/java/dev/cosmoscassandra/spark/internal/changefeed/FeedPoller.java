package dev.cosmoscassandra.spark.internal.changefeed;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Follows the feed from one offset on, in rounds of one {@link RangeFetch} for each range. Its
 * cursors pass only rows that it has reported as staged. It belongs to the stream's thread, but for
 * {@link #cancel}.
 */
final class FeedPoller {
  private static final Duration SHORTEST_REST = Duration.ofMillis(100);
  private static final Duration LONGEST_REST = Duration.ofSeconds(2);

  private final Function<List<RangeFetch>, Future<List<RangeFetch>>> executors;
  private final List<RangeProgress> ranges = new ArrayList<>();

  /** Keeps this poller's files apart from those of any other on the same checkpoint. */
  private final String run = UUID.randomUUID().toString();

  /** The last offset that was handed out. The next stage goes on from it. */
  private FeedOffset offset;

  private long rounds;
  private Instant startedAt = Instant.now();
  private Instant rowsAt = Instant.now();
  private Instant restUntil = Instant.EPOCH;
  private boolean backlog;
  private volatile @Nullable Future<List<RangeFetch>> running;

  FeedPoller(FeedOffset offset, Function<List<RangeFetch>, Future<List<RangeFetch>>> executors) {
    this.executors = executors;
    this.offset = offset;
    List<RangeCursor> cursors = offset.cursors();
    for (int i = 0; i < cursors.size(); i++) {
      ranges.add(new RangeProgress(i, cursors.size() == 1, cursors.get(i), Instant.now()));
    }
  }

  FeedOffset offset() {
    return offset;
  }

  /** Ends the stage that the rounds so far have filled, and returns its offset. */
  FeedOffset finishStage() {
    offset =
        offset.next(
            offset.stage().next(run),
            ranges.stream().map(RangeProgress::cursor).collect(Collectors.toList()));
    return offset;
  }

  /** Runs a round, or finishes the one that was started ahead. */
  List<RangeFetch> poll(long maxRows) throws InterruptedException, ExecutionException {
    Future<List<RangeFetch>> round = running;
    if (round == null) {
      // Waiting, not skipping: processAllAvailable() relies on a look at the feed in each trigger.
      Thread.sleep(Math.max(0, Duration.between(Instant.now(), restUntil).toMillis()));
      round = start(maxRows);
    }
    List<RangeFetch> done = round.get();
    running = null;
    for (RangeFetch fetch : done) {
      ranges.get(fetch.index).add(fetch, startedAt);
    }
    backlog = done.stream().anyMatch(RangeFetch::metQuota);
    Instant now = Instant.now();
    if (done.stream().anyMatch(fetch -> fetch.rows > 0)) {
      rowsAt = now;
    } else if (done.size() == ranges.size() || rounds % ranges.size() == 0) {
      restUntil = now.plus(rest(Duration.between(rowsAt, now)));
    }
    return done;
  }

  /**
   * With a backlog, starts the next round while Spark runs the batch, or that time's RU are lost.
   */
  void readAhead(long maxRows) {
    if (backlog) {
      running = start(maxRows);
    }
  }

  /** The time up to which every range seems to have been read. */
  Optional<Instant> caughtUpTo() {
    Instant earliest = Instant.MAX;
    for (RangeProgress range : ranges) {
      Instant time = range.caughtUpTo();
      if (time == null) {
        return Optional.empty();
      }
      earliest = time.isBefore(earliest) ? time : earliest;
    }
    return Optional.of(earliest);
  }

  void cancel() {
    Future<List<RangeFetch>> round = running;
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
  private Future<List<RangeFetch>> start(long maxRows) {
    int count = ranges.size();
    Stage stage = offset.stage().next(run);
    startedAt = Instant.now();
    List<RangeFetch> fetches = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      long quota = maxRows / count + ((i + rounds) % count < maxRows % count ? 1 : 0);
      if (quota > 0) {
        fetches.add(ranges.get(i).fetch(offset.startTime(), stage, quota, startedAt));
      }
    }
    rounds++;
    Future<List<RangeFetch>> round = executors.apply(fetches);
    running = round;
    return round;
  }
}
