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
 * A stream's place in the feed, after {@code stage} stagings. Users' checkpoints hold it, so every
 * later release must read this format:
 *
 * <pre>
 * {"version":1,"keyspace":"k","table":"t","startTime":"...","stage":7,
 *  "cursors":[{"range":"..." or null,"token":"Base64" or null}]}
 * </pre>
 */
final class FeedOffset extends Offset {
  private final TableName table;
  private final String startTime;
  private final long stage;
  private final List<Cursor> cursors;

  FeedOffset(TableName table, String startTime, long stage, List<Cursor> cursors) {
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
    List<Cursor> cursors = new ArrayList<>();
    root.path("cursors")
        .forEach(
            cursor ->
                cursors.add(
                    new Cursor(
                        cursor.path("range").textValue(), cursor.path("token").textValue())));
    if (cursors.isEmpty()) {
      throw StoredJson.foreign(null);
    }
    return new FeedOffset(
        table, root.path("startTime").asText(), root.path("stage").asLong(), cursors);
  }

  String startTime() {
    return startTime;
  }

  long stage() {
    return stage;
  }

  List<Cursor> cursors() {
    return cursors;
  }

  FeedOffset next(List<Cursor> moved) {
    return new FeedOffset(table, startTime, stage + 1, moved);
  }

  @Override
  public String json() {
    ObjectNode root =
        StoredJson.create()
            .put("keyspace", table.keyspace())
            .put("table", table.table())
            .put("startTime", startTime)
            .put("stage", stage);
    ArrayNode array = root.putArray("cursors");
    cursors.forEach(
        cursor -> array.addObject().put("range", cursor.range).put("token", cursor.token));
    return root.toString();
  }
}
