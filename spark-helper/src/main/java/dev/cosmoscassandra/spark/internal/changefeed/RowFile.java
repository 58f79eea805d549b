package dev.cosmoscassandra.spark.internal.changefeed;

import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.ColumnDefinition;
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
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Staged rows, as the cells that the server sent: that depends on no version of Spark, and each
 * page names its columns, so they may change. Users' checkpoints hold it, so every later release
 * must read this format. Numbers are 32-bit and big-endian; names are as by {@code writeUTF}.
 *
 * <pre>
 * file = version page* 0
 * page = rowCount columnCount name* cell*      (row by row)
 * cell = length bytes                          (protocol v4; length -1 for null)
 * </pre>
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

    /** Consumes a page that has rows. */
    void write(AsyncResultSet page) throws IOException {
      out.writeInt(page.remaining());
      out.writeInt(page.getColumnDefinitions().size());
      for (ColumnDefinition column : page.getColumnDefinitions()) {
        out.writeUTF(column.getName().asInternal());
      }
      for (Row row : page.currentPage()) {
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
    private int[] positions = {};
    private int rowsLeft;
    private boolean ended;

    Reader(InputStream stream, List<String> wanted) throws IOException {
      this.in = new DataInputStream(new BufferedInputStream(stream, BUFFER_BYTES));
      this.wanted = wanted;
      StoredJson.checkVersion(in.readInt());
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
      positions = new int[ended ? 0 : in.readInt()];
      for (int i = 0; i < positions.length; i++) {
        positions[i] = wanted.indexOf(in.readUTF());
      }
      return !ended;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
