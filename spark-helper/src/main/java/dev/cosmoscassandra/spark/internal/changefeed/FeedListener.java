package dev.cosmoscassandra.spark.internal.changefeed;

import java.util.List;

/** What a stream tells the code that loaded it. The calls come from the stream's thread. */
public interface FeedListener {
  /**
   * The batch that is about to run has columns that the stream's schema lacks. An exception stops
   * the stream, and its next run replays the batch with those columns.
   */
  default void onNewColumns(List<String> names) {}

  /** A run that ends by itself has caught up, and its sink has had every row. */
  default void onCaughtUp() {}
}
