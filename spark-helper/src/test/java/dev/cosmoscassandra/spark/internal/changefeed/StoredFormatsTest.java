package dev.cosmoscassandra.spark.internal.changefeed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cosmoscassandra.retry.internal.TableName;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Users' checkpoints hold these very bytes. Add samples for a new version; never change these. */
class StoredFormatsTest {
  private static final TableName TABLE = new TableName("shop", "Orders");
  private static final String OFFSET_1 =
      "{\"version\":1,\"keyspace\":\"shop\",\"table\":\"Orders\",\"startTime\":\"1900-01-01 00:00:00\",\"stage\":7,"
          + "\"cursors\":[{\"range\":\"{\\\"min\\\":0}\",\"token\":\"AQI=\"},{\"range\":null,\"token\":null}]}";

  /** A page of one row with a = 0x07 and b = null. */
  private static final String ROWS_1 =
      "00000001"
          + "00000001"
          + "00000002"
          + "000161"
          + "000162"
          + "0000000107"
          + "ffffffff"
          + "00000000";

  private static RowFile.Reader reader(String hex) throws IOException {
    return new RowFile.Reader(
        new ByteArrayInputStream(HexFormat.of().parseHex(hex)), List.of("added", "b", "a"));
  }

  @Test
  void readsAndWritesAnOffsetOfVersionOne() {
    FeedOffset offset = FeedOffset.parse(OFFSET_1, TABLE);

    assertThat(offset.stage()).isEqualTo(7);
    assertThat(offset.cursors().get(0).pagingState()).isEqualTo(ByteBuffer.wrap(new byte[] {1, 2}));
    assertThat(offset.json()).isEqualTo(OFFSET_1);
  }

  @Test
  void readsAManifestOfVersionOne(@TempDir Path folder) throws IOException {
    Files.writeString(
        Files.createDirectories(folder.resolve("staged/7")).resolve("manifest"),
        "{\"version\":1,\"files\":[\"x\"]}");
    Stages stages = new Stages(folder.toString(), new Configuration());

    assertThat(stages.readManifest(7)).containsExactly("x");
    assertThatIllegalStateException()
        .isThrownBy(() -> stages.openRows(7, "x"))
        .withMessageContaining("the file is gone");
  }

  @Test
  void readsRowsOfVersionOneByColumnName() throws IOException {
    ByteBuffer[] cells = new ByteBuffer[3];
    RowFile.Reader reader = reader(ROWS_1);

    assertThat(reader.next(cells)).isTrue();
    assertThat(cells).containsExactly(null, null, ByteBuffer.wrap(new byte[] {7}));
    assertThat(reader.next(cells)).isFalse();
  }

  @Test
  void aFileThatWasCutShortIsNoEnd() throws IOException {
    RowFile.Reader reader = reader(ROWS_1.substring(0, ROWS_1.length() - 8));
    reader.next(new ByteBuffer[3]);

    assertThatThrownBy(() -> reader.next(new ByteBuffer[3])).isInstanceOf(EOFException.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"logOffset\":3}",
        "17",
        "{\"version\":1,\"stage\":1,\"keyspace\":\"shop\",\"table\":\"Orders\"}",
        "{\"ver"
      })
  void anotherSourcesOffsetIsRefused(String json) {
    assertThatIllegalStateException()
        .isThrownBy(() -> FeedOffset.parse(json, TABLE))
        .withMessageContaining("another kind of source");
  }
}
