package dev.cosmoscassandra.spark.internal.changefeed;

import static java.nio.charset.StandardCharsets.UTF_8;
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
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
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

  private static final String OFFSET_2 =
      "{\"version\":2,\"keyspace\":\"shop\",\"table\":\"Orders\",\"startTime\":\"1900-01-01 00:00:00\",\"stage\":8,"
          + "\"run\":\"0a-1b\",\"cursors\":[{\"range\":null,\"token\":\"AQI=\"}]}";

  private static final String COLUMNS_2 =
      "[{\"code\":20,\"name\":\"a\"},{\"code\":32,\"of\":[{\"code\":48,\"keyspace\":\"shop\",\"type\":\"point\","
          + "\"fields\":[\"x\"],\"of\":[{\"code\":9}]}],\"name\":\"b\"}]";

  private static final String MANIFEST_2 =
      "{\"version\":2,\"previousRun\":\"2c\",\"files\":[\"x\"],\"columns\":[" + COLUMNS_2 + "]}";

  /** The row of {@link #ROWS_1}. */
  private static final String ROWS_2 =
      "00000002"
          + "00000001"
          + "%08x".formatted(COLUMNS_2.length())
          + HexFormat.of().formatHex(COLUMNS_2.getBytes(UTF_8))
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

    assertThat(offset.stage().folder()).isEqualTo("7");
    assertThat(offset.cursors().get(0).pagingState()).isEqualTo(ByteBuffer.wrap(new byte[] {1, 2}));
    assertThat(offset.json()).isEqualTo(OFFSET_1);
  }

  @Test
  void readsAManifestOfVersionOne(@TempDir Path folder) throws IOException {
    Files.writeString(
        Files.createDirectories(folder.resolve("staged/7")).resolve("manifest"),
        "{\"version\":1,\"files\":[\"x\"]}");
    SourceFiles files =
        new SourceFiles(new CheckpointFolder(folder.toString(), new Configuration()));
    Stage stage = FeedOffset.parse(OFFSET_1, TABLE).stage();

    assertThat(files.readManifest(stage).files).containsExactly("x");
    assertThat(files.readManifest(stage).previous.folder()).isEqualTo("6");
    assertThatIllegalStateException()
        .isThrownBy(() -> files.openRows(stage, "x"))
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
  void readsAndWritesAnOffsetAndAManifestOfVersionTwo() {
    FeedOffset offset = FeedOffset.parse(OFFSET_2, TABLE);
    StageManifest manifest = StageManifest.parse(MANIFEST_2, offset.stage());

    assertThat(offset.stage().folder()).isEqualTo("8-0a-1b");
    assertThat(offset.json()).isEqualTo(OFFSET_2);
    assertThat(manifest.previous.folder()).isEqualTo("7-2c");
    assertThat(manifest.json()).isEqualTo(MANIFEST_2);
  }

  @Test
  void readsRowsOfVersionTwoWithTheirTypes() throws IOException {
    ByteBuffer[] cells = new ByteBuffer[3];
    RowFile.Reader reader = reader(ROWS_2);

    assertThat(reader.next(cells)).isTrue();
    assertThat(cells).containsExactly(null, null, ByteBuffer.wrap(new byte[] {7}));
    assertThat(reader.columns().type("b").asCql(false, true)).isEqualTo("list<shop.point>");
    assertThat(reader.columns().json()).isEqualTo(COLUMNS_2);
    assertThat(reader.next(cells)).isFalse();
  }

  @Test
  void everyPartOfALaterVersionIsRefused() {
    String later = "{\"version\":3}";

    assertThat(
            List.<ThrowingCallable>of(
                () -> FeedOffset.parse(later, TABLE),
                () -> StageManifest.parse(later, Stage.NONE),
                () -> reader("00000003")))
        .allSatisfy(
            read ->
                assertThatIllegalStateException()
                    .isThrownBy(read)
                    .withMessageContainingAll("version 3", "reads up to 2"));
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
