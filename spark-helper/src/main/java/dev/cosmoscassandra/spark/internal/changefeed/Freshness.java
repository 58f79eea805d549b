package dev.cosmoscassandra.spark.internal.changefeed;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;

/** How far a stream has got, from its checkpoint, so that any application can tell. */
public final class Freshness {
  private Freshness() {}

  /**
   * The time up to which the sink of a stream, whose one source is a feed, has had every change.
   */
  public static Optional<Instant> of(SparkSession spark, String checkpoint) {
    try {
      return new Stages(checkpoint + "/sources/0", spark.sessionState().newHadoopConf())
          .readCaughtUp();
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read the checkpoint " + checkpoint, e);
    }
  }
}
