package dev.cosmoscassandra.emulator.internal.gateway;

import dev.cosmoscassandra.emulator.internal.cql.TableName;
import dev.cosmoscassandra.emulator.internal.feed.FeedRange;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Decides how much of a feed page is filled. The service does not promise full pages, so a client
 * that takes a short page for the tip must fail here too.
 */
final class FeedPageSizes {
  private static final int FULL = 100;

  /** Successive pages hold these percentages of the rows that they could hold. */
  private static final List<Integer> PERCENTAGES = List.of(60, FULL, 25, FULL, FULL, 85, 5);

  // Each range has its own turn, so that parallel readers do not change each other's pages.
  private record Source(TableName table, @Nullable FeedRange range) {}

  private final Settings settings;
  private final Map<Source, Integer> turns = new HashMap<>();

  FeedPageSizes(Settings settings) {
    this.settings = settings;
  }

  int mostRows(int asked) {
    return Math.min(asked, settings.feedPageRows());
  }

  int nextPercentage(TableName table, @Nullable FeedRange range) {
    if (settings.fullFeedPages()) {
      return FULL;
    }
    Source source = new Source(table, range);
    int turn = turns.getOrDefault(source, 0);
    turns.put(source, (turn + 1) % PERCENTAGES.size());
    return PERCENTAGES.get(turn);
  }
}
