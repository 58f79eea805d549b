package dev.cosmoscassandra.spark.internal.changefeed;

import com.datastax.spark.connector.datasource.CassandraTable;
import dev.cosmoscassandra.connection.CosmosCassandraConnectionFactory;
import dev.cosmoscassandra.spark.internal.Connectors;
import java.util.EnumSet;
import java.util.Set;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.cassandra.DefaultSource;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** A table's feed. Its connection and its schema are those of the connector's batch read. */
final class FeedTable implements SupportsRead, Scan {
  private static final String PAGE_SIZE = "spark.cassandra.input.fetch.sizeInRows";

  private final SparkSession spark = SparkSession.active();
  private final FeedOptions options;
  private final Feed feed;
  private final StructType schema;

  FeedTable(CaseInsensitiveStringMap given) {
    options = new FeedOptions(given);
    CassandraTable batch = new DefaultSource().getTable(given);
    if (!(batch.connector().connectionFactory() instanceof CosmosCassandraConnectionFactory)) {
      throw new IllegalStateException(
          "Cannot read a change feed without this library's factory: " + Connectors.FACTORY_REMEDY);
    }
    int pageSize =
        given.getInt(
            PAGE_SIZE, Connectors.conf(spark, options.table().keyspace()).getInt(PAGE_SIZE, 1000));
    feed = new Feed(batch.connector(), options.table(), Math.max(1, pageSize));
    schema = batch.schema();
  }

  @Override
  public String name() {
    return description();
  }

  @Override
  public String description() {
    return "the change feed of " + options.table();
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
    return new FeedStream(spark, options, feed, schema, checkpoint);
  }
}
