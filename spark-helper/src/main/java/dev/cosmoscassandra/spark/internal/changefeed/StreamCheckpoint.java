package dev.cosmoscassandra.spark.internal.changefeed;

import dev.cosmoscassandra.retry.internal.TableName;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import org.apache.spark.sql.SparkSession;

/** The checkpoint of a stream whose one source is a feed, as any application can read it. */
public final class StreamCheckpoint {
  private final String location;
  private final CheckpointFolder folder;

  public StreamCheckpoint(SparkSession spark, String location) {
    this.location = location;
    this.folder = new CheckpointFolder(location, spark.sessionState().newHadoopConf());
  }

  /** The time up to which the stream's sink has had every change. */
  public Optional<Instant> caughtUpTo() {
    try {
      return new SourceFiles(folder.child("sources/0")).readCaughtUp();
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read the checkpoint " + location, e);
    }
  }

  /** The end of the last batch that Spark has planned. */
  Optional<FeedOffset> latestOffset(TableName table) throws IOException {
    OptionalLong batch =
        folder.list("offsets").stream()
            .filter(name -> name.matches("[0-9]{1,18}"))
            .mapToLong(Long::parseLong)
            .max();
    if (!batch.isPresent()) {
      return Optional.empty();
    }
    // An entry of Spark's log ends with a line for each source.
    String entry = folder.read("offsets/" + batch.getAsLong()).trim();
    return Optional.of(FeedOffset.parse(entry.substring(entry.lastIndexOf('\n') + 1), table));
  }
}
