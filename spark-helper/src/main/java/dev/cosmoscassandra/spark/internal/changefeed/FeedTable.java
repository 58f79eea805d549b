package dev.cosmoscassandra.spark.internal.changefeed;

import java.util.EnumSet;
import java.util.Set;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** A feed, as the table and the scan that Spark asks a source for. */
final class FeedTable implements SupportsRead, Scan {
  private final PinnedFeed feed;
  private final FeedListener listener;
  private final StructType schema;

  FeedTable(PinnedFeed feed, FeedListener listener) {
    this.feed = feed;
    this.listener = listener;
    this.schema = feed.schema();
  }

  @Override
  public String name() {
    return description();
  }

  @Override
  public String description() {
    return "the change feed of " + feed.options().table();
  }

  @Override
  @SuppressWarnings("deprecation") // its successor is not in Spark 3.3
  public StructType schema() {
    return schema;
  }

  @Override
  public StructType readSchema() {
    return schema;
  }

  @Override
  public Set<TableCapability> capabilities() {
    return EnumSet.of(TableCapability.MICRO_BATCH_READ);
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap ignored) {
    return () -> this;
  }

  @Override
  public MicroBatchStream toMicroBatchStream(String checkpoint) {
    return new FeedStream(feed, listener, checkpoint);
  }
}
