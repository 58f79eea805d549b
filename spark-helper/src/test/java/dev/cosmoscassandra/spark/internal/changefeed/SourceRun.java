package dev.cosmoscassandra.spark.internal.changefeed;

import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
import org.apache.spark.sql.connector.read.streaming.Offset;
import org.apache.spark.sql.connector.read.streaming.ReadLimit;
import org.apache.spark.sql.connector.read.streaming.SupportsAdmissionControl;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** One run of the source, in which a test takes Spark's steps, so that it can order them. */
final class SourceRun implements AutoCloseable {
  private final StructType schema;
  private final MicroBatchStream stream;

  SourceRun(SparkFixture cosmos, String table, Path folder) {
    Map<String, String> options = Map.of("keyspace", cosmos.keyspace(), "table", table);
    Scan scan =
        ((SupportsRead) new ChangeFeedProvider().getTable(null, null, options))
            .newScanBuilder(CaseInsensitiveStringMap.empty())
            .build();
    schema = scan.readSchema();
    stream = scan.toMicroBatchStream(folder.toString());
  }

  String start() {
    return stream.initialOffset().json();
  }

  /** Stages the rows after an offset, and returns their end. */
  String stage(String start, int mostRows) {
    return ((SupportsAdmissionControl) stream)
        .latestOffset(offset(start), ReadLimit.maxRows(mostRows))
        .json();
  }

  /** The batch between two offsets, each row as Spark prints it. */
  List<String> read(String start, String end) throws IOException {
    List<String> rows = new ArrayList<>();
    for (InputPartition file : stream.planInputPartitions(offset(start), offset(end))) {
      try (PartitionReader<InternalRow> reader = stream.createReaderFactory().createReader(file)) {
        while (reader.next()) {
          rows.add(((Row) CatalystTypeConverters.convertToScala(reader.get(), schema)).toString());
        }
      }
    }
    return rows;
  }

  void commit(String end) {
    stream.commit(offset(end));
  }

  private Offset offset(String json) {
    return stream.deserializeOffset(json);
  }

  @Override
  public void close() {
    stream.stop();
  }
}
