package dev.cosmoscassandra.spark.internal.changefeed;

import com.datastax.oss.driver.api.core.ProtocolVersion;
import com.datastax.oss.driver.api.core.type.DataType;
import com.datastax.oss.driver.api.core.type.codec.TypeCodec;
import com.datastax.oss.driver.api.core.type.codec.registry.CodecRegistry;
import com.datastax.spark.connector.GettableData$;
import com.datastax.spark.connector.datasource.UdtProjectionDecoder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.cassandra.CassandraSQLRow$;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;
import scala.Function1;

/** Reads staged files as Spark's rows, with no request to the account. */
final class StagedReaders implements PartitionReaderFactory {
  private static final long serialVersionUID = 1;

  private final String folder;
  private final Broadcast<SerializableConfiguration> hadoop;
  private final StructType schema;

  /** The stream's {@link ColumnTypes}. */
  private final String columnsJson;

  StagedReaders(
      String folder,
      Broadcast<SerializableConfiguration> hadoop,
      StructType schema,
      ColumnTypes columns) {
    this.folder = folder;
    this.hadoop = hadoop;
    this.schema = schema;
    this.columnsJson = columns.json();
  }

  @Override
  public PartitionReader<InternalRow> createReader(InputPartition partition) {
    StagedFile file = (StagedFile) partition;
    try {
      SourceFiles files = new SourceFiles(new CheckpointFolder(folder, hadoop.value().value()));
      return new Reader(
          new RowFile.Reader(
              files.openRows(file.stage, file.name), Arrays.asList(schema.fieldNames())));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The steps of the connector's own row reader, for one cell, so that the values are the same. */
  private static Function<@Nullable ByteBuffer, @Nullable Object> decoder(
      StructField field, @Nullable DataType type) {
    if (type == null) {
      return cell -> null; // the column was dropped, before this page or since
    }
    TypeCodec<Object> codec = CodecRegistry.DEFAULT.codecFor(type);
    Function<Object, Object> fields = projection(field);
    Function1<Object, Object> catalyst =
        CatalystTypeConverters.createToCatalystConverter(field.dataType());
    return cell -> {
      Object value = GettableData$.MODULE$.convert(codec.decode(cell, ProtocolVersion.V4));
      return catalyst.apply(fields.apply(CassandraSQLRow$.MODULE$.toUnsafeSqlType(value)));
    };
  }

  /** Connector 3.3 lacks this step. */
  private static Function<Object, Object> projection(StructField field) {
    try {
      return UdtProjectionDecoder.buildDataTypeDecoder(field.dataType())::apply;
    } catch (NoClassDefFoundError absent) {
      return Function.identity();
    }
  }

  /** One task's share of a batch. */
  static final class StagedFile implements InputPartition {
    private static final long serialVersionUID = 1;

    private final Stage stage;
    private final String name;

    StagedFile(Stage stage, String name) {
      this.stage = stage;
      this.name = name;
    }
  }

  private final class Reader implements PartitionReader<InternalRow> {
    private final RowFile.Reader file;
    private final List<Function<@Nullable ByteBuffer, @Nullable Object>> decoders =
        new ArrayList<>();
    private final @Nullable ByteBuffer[] cells = new ByteBuffer[schema.fields().length];
    private final ColumnTypes stream = ColumnTypes.parse(columnsJson);
    private @Nullable ColumnTypes decoded;
    private InternalRow row = new GenericInternalRow(0);

    Reader(RowFile.Reader file) {
      this.file = file;
    }

    @SuppressWarnings("ReferenceEquality") // the file keeps one object while its columns stay
    private void fitDecoders() {
      // A file of version 1 has no types, so those of the stream must do.
      ColumnTypes stored = file.columns();
      ColumnTypes page = stored == null ? stream : stored;
      if (page != decoded) {
        decoders.clear();
        for (StructField field : schema.fields()) {
          decoders.add(decoder(field, stream.decodingType(page, field.name())));
        }
        decoded = page;
      }
    }

    @Override
    public boolean next() throws IOException {
      if (!file.next(cells)) {
        return false;
      }
      fitDecoders();
      @Nullable Object[] values = new Object[cells.length];
      Arrays.setAll(values, i -> decoders.get(i).apply(cells[i]));
      row = new GenericInternalRow(values);
      return true;
    }

    @Override
    public InternalRow get() {
      return row;
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
