package dev.cosmoscassandra.spark.internal.changefeed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.datastax.oss.driver.api.core.cql.Row;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Staged rows, as the cells that the server sent: that depends on no version of Spark, and each
 * page has its own columns, so they may change. Users' checkpoints hold it, so every later release
 * must read this format. Numbers are 32-bit and big-endian.
 *
 * <pre>
 * file    = version page* 0
 * page    = rowCount columns cell*      (row by row)
 * columns = length bytes                ({@link ColumnTypes} as JSON, in UTF-8)
 * cell    = length bytes                (protocol v4; length -1 for null)
 * </pre>
 *
 * <p>Version 1 has no types: its {@code columns} is a count, and names as by {@code writeUTF}.
 */
final class RowFile {
  private static final int BUFFER_BYTES = 1 << 16;

  private RowFile() {}

  /** Writes one. It does not close the stream. */
  static final class Writer {
    private final DataOutputStream out;

    Writer(OutputStream stream) throws IOException {
      out = new DataOutputStream(new BufferedOutputStream(stream, BUFFER_BYTES));
      out.writeInt(StoredJson.VERSION);
    }

    /** Writes a page that has rows. */
    void write(String columnsJson, List<Row> rows) throws IOException {
      byte[] columns = columnsJson.getBytes(UTF_8);
      out.writeInt(rows.size());
      out.writeInt(columns.length);
      out.write(columns);
      for (Row row : rows) {
        for (int i = 0; i < row.size(); i++) {
          ByteBuffer cell = row.getBytesUnsafe(i);
          out.writeInt(cell == null ? -1 : cell.remaining());
          if (cell != null) {
            byte[] bytes = new byte[cell.remaining()];
            cell.duplicate().get(bytes);
            out.write(bytes);
          }
        }
      }
    }

    void finish() throws IOException {
      out.writeInt(0);
      out.flush();
    }
  }

  /** Reads the named columns of one. A column that a page lacks is null. */
  static final class Reader implements Closeable {
    private final DataInputStream in;
    private final List<String> wanted;
    private final int version;
    private String columnsJson = "";
    private @Nullable ColumnTypes columns;
    private int[] positions = {};
    private int rowsLeft;
    private boolean ended;

    Reader(InputStream stream, List<String> wanted) throws IOException {
      this.in = new DataInputStream(new BufferedInputStream(stream, BUFFER_BYTES));
      this.wanted = wanted;
      this.version = in.readInt();
      StoredJson.checkVersion(version);
    }

    /** The columns of the last row's page, or null in version 1. A new object marks a change. */
    @Nullable ColumnTypes columns() {
      return columns;
    }

    /** Fills {@code cells} with the next row, or returns false at the end. */
    boolean next(@Nullable ByteBuffer[] cells) throws IOException {
      if (rowsLeft == 0 && !nextPage()) {
        return false;
      }
      rowsLeft--;
      Arrays.fill(cells, null);
      for (int position : positions) {
        int length = in.readInt();
        byte[] bytes = new byte[Math.max(0, length)];
        in.readFully(bytes);
        if (position >= 0 && length >= 0) {
          cells[position] = ByteBuffer.wrap(bytes);
        }
      }
      return true;
    }

    private boolean nextPage() throws IOException {
      rowsLeft = ended ? 0 : in.readInt();
      ended = rowsLeft == 0;
      if (!ended) {
        positions = readColumnNames().stream().mapToInt(wanted::indexOf).toArray();
      }
      return !ended;
    }

    private List<String> readColumnNames() throws IOException {
      int size = in.readInt();
      if (version == 1) {
        List<String> names = new ArrayList<>();
        while (names.size() < size) {
          names.add(in.readUTF());
        }
        return names;
      }
      byte[] bytes = new byte[size];
      in.readFully(bytes);
      String json = new String(bytes, UTF_8);
      if (columns == null || !json.equals(columnsJson)) {
        columns = ColumnTypes.parse(json);
        columnsJson = json;
      }
      return columns.names();
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
