package dev.cosmoscassandra.spark.internal.changefeed;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Judges up to which time one range has been read.
 *
 * <p>A page with rows says nothing, however short it is. An empty page is the tip or a throttle, so
 * it is followed by a control read that must give a row unless it is throttled too. A streak of
 * empty pages with good controls proves the time at which it began, and so does a passed {@link
 * Landmark}. Where controls are empty too, the tip is only presumed, after a longer wait, and the
 * next row takes that back.
 */
final class TipEvidence {
  /** What an empty page was found to be, and for how long that must last to count as the tip. */
  enum EmptyPage {
    /** The control was served. The wait is longer than the second in which a budget is renewed. */
    AT_TIP(Duration.ofSeconds(2)),
    /** The range may hold no rows at all, and the page was charged for. */
    CHARGED(Duration.ofSeconds(5)),
    /** The range may hold no rows at all, but the page was free, as a throttled one may be. */
    FREE(Duration.ofSeconds(20)),
    /** The range is known to have had rows, so this is a throttle unless all were deleted. */
    THROTTLED(Duration.ofMinutes(1));

    private final Duration wait;

    EmptyPage(Duration wait) {
      this.wait = wait;
    }
  }

  private static final int SHORTEST_STREAK = 3;

  private @Nullable Instant proven;
  private @Nullable Instant presumed;
  private @Nullable Streak streak;

  /** Empty pages of all kinds, so that a throttle now and then cannot keep a run from ending. */
  private @Nullable Streak quiet;

  /** Takes a fetch that had rows. */
  void addRows() {
    presumed = null;
    startAfresh();
  }

  /** Takes an empty page that was asked for at this time, and returns whether it gave a verdict. */
  boolean addEmpty(EmptyPage kind, Instant time) {
    Streak same = streak != null && streak.kind == kind ? streak : new Streak(kind, time);
    Streak any = quiet != null ? quiet : new Streak(EmptyPage.THROTTLED, time);
    streak = same;
    quiet = any;
    same.pages++;
    any.pages++;
    if (same.suffices(time) && kind == EmptyPage.AT_TIP) {
      prove(same.since);
    } else if (same.suffices(time) || any.suffices(time)) {
      presumed = any.since;
    } else {
      return false;
    }
    startAfresh();
    return true;
  }

  void prove(Instant time) {
    proven = later(proven, time);
  }

  /** The latest time up to which every change seems to have been read, if there is one. */
  @Nullable Instant caughtUpTo() {
    return presumed == null ? proven : later(proven, presumed);
  }

  private void startAfresh() {
    streak = null;
    quiet = null;
  }

  private static Instant later(@Nullable Instant one, Instant other) {
    return one != null && one.isAfter(other) ? one : other;
  }

  private static final class Streak {
    final EmptyPage kind;
    final Instant since;
    int pages;

    Streak(EmptyPage kind, Instant since) {
      this.kind = kind;
      this.since = since;
    }

    boolean suffices(Instant now) {
      return pages >= SHORTEST_STREAK && !now.isBefore(since.plus(kind.wait));
    }
  }
}
