package dev.cosmoscassandra.spark.internal.changefeed;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cosmoscassandra.retry.internal.TableName;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.spark.sql.connector.read.streaming.Offset;

/**
 * A stream's place in the feed, and the {@link Stage} that holds the rows just before it. Users'
 * checkpoints hold it, so every later release must read this format:
 *
 * <pre>
 * {"version":2,"keyspace":"k","table":"t","startTime":"...","stage":7,"run":"...",
 *  "cursors":[{"range":"..." or null,"token":"Base64" or null}]}
 * </pre>
 *
 * <p>Version 1 has no run, and neither has stage 0.
 */
final class FeedOffset extends Offset {
  /** Spark compares offsets by their text, so one that was read is written as it was. */
  private final int version;

  private final TableName table;
  private final String startTime;
  private final Stage stage;
  private final List<RangeCursor> cursors;

  FeedOffset(TableName table, String startTime, Stage stage, List<RangeCursor> cursors) {
    this(StoredJson.VERSION, table, startTime, stage, cursors);
  }

  private FeedOffset(
      int version, TableName table, String startTime, Stage stage, List<RangeCursor> cursors) {
    this.version = version;
    this.table = table;
    this.startTime = startTime;
    this.stage = stage;
    this.cursors = Collections.unmodifiableList(new ArrayList<>(cursors));
  }

  /** Reads an offset, which must be one of {@code expected}. */
  static FeedOffset parse(String json, TableName expected) {
    JsonNode root = StoredJson.read(json, "stage");
    TableName table = new TableName(root.path("keyspace").asText(), root.path("table").asText());
    if (!table.equals(expected)) {
      throw new IllegalStateException(
          "Cannot read the change feed of "
              + expected
              + " with a checkpoint of "
              + table
              + ". Give each stream its own checkpointLocation");
    }
    List<RangeCursor> cursors = new ArrayList<>();
    root.path("cursors")
        .forEach(
            cursor ->
                cursors.add(
                    new RangeCursor(
                        cursor.path("range").textValue(), cursor.path("token").textValue())));
    if (cursors.isEmpty()) {
      throw StoredJson.foreign(null);
    }
    return new FeedOffset(
        root.path("version").asInt(),
        table,
        root.path("startTime").asText(),
        Stage.stored(root.path("stage").asLong(), root.path("run")),
        cursors);
  }

  String startTime() {
    return startTime;
  }

  Stage stage() {
    return stage;
  }

  List<RangeCursor> cursors() {
    return cursors;
  }

  FeedOffset next(Stage staged, List<RangeCursor> moved) {
    return new FeedOffset(table, startTime, staged, moved);
  }

  @Override
  public String json() {
    ObjectNode root =
        StoredJson.create()
            .put("version", version)
            .put("keyspace", table.keyspace())
            .put("table", table.table())
            .put("startTime", startTime)
            .put("stage", stage.number);
    if (stage.run != null) {
      root.put("run", stage.run);
    }
    ArrayNode array = root.putArray("cursors");
    cursors.forEach(
        cursor -> array.addObject().put("range", cursor.range).put("token", cursor.token));
    return root.toString();
  }
}
