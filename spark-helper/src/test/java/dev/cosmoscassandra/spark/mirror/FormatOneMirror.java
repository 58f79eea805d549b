package dev.cosmoscassandra.spark.mirror;

import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.protocol.internal.util.Bytes;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.apache.commons.io.FileUtils;

/**
 * A mirror that release 0.1.0 wrote, and its table. Never change the files in {@code
 * format-1-mirror}: users have such files. The rows 0 to 2 are merged, and the run died when it had
 * staged and planned the batch of the rows 3 and 4.
 *
 * <p>A feed's positions die with their table, so those of a new table are put in their place. They
 * lie after all five rows, so the planned batch can come only from the staged file.
 */
final class FormatOneMirror implements AutoCloseable {
  private final SparkFixture cosmos;
  private final Path folder;

  FormatOneMirror(SparkFixture cosmos, Path folder) throws IOException, URISyntaxException {
    this.cosmos = cosmos;
    this.folder = folder;
    cosmos.cql(
        "CREATE KEYSPACE released WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}");
    cosmos.cql("CREATE TABLE released.orders (" + SparkFixture.ID_AND_VALUE + ")");
    for (List<Object> row : SparkFixture.expectedRows(5)) {
      cosmos.query("INSERT INTO released.orders (id, value) VALUES (?, ?)", row.toArray());
    }
    FileUtils.copyDirectory(
        new File(getClass().getResource("/format-1-mirror").toURI()), folder.toFile());
    String cursors = cursorsAtTheTip();
    for (String name : List.of("offsets/0", "offsets/1")) {
      Path offset = folder.resolve("_checkpoint").resolve(name);
      String text = Files.readString(offset);
      Files.writeString(offset, text.substring(0, text.indexOf("[{\"range\"")) + cursors + "}");
    }
  }

  CosmosMirror mirror() {
    return CosmosMirror.of(cosmos.spark(), "released", "orders", folder.toString());
  }

  private String cursorsAtTheTip() {
    String range =
        cosmos
            .cql(
                "SELECT range FROM system_cosmos.feedranges WHERE keyspace_name = 'released' AND table_name = 'orders'")
            .get(0)
            .getString(0);
    SimpleStatement feed =
        SimpleStatement.newInstance(
            "SELECT * FROM released.orders WHERE COSMOS_CHANGEFEED_START_TIME() = '1900-01-01 00:00:00' AND COSMOS_FEEDRANGE() = ?",
            range);
    ByteBuffer token = null;
    for (int rows = 0; rows < 5; ) {
      SimpleStatement next = feed.setPagingState(token);
      AsyncResultSet page =
          cosmos
              .connector()
              .jWithSessionDo(session -> session.executeAsync(next).toCompletableFuture().join());
      rows += page.remaining();
      token = page.getExecutionInfo().getPagingState();
    }
    return "["
        + JsonNodeFactory.instance
            .objectNode()
            .put("range", range)
            .put("token", Base64.getEncoder().encodeToString(Bytes.getArray(token)))
        + "]";
  }

  @Override
  public void close() {
    cosmos.cql("DROP KEYSPACE released");
  }
}
