package dev.cosmoscassandra.spark.internal.changefeed;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What a stage holds. Users' checkpoints hold it, so every later release must read this format:
 *
 * <pre>
 * {"version":2,"previousRun":"..." or null,"files":["..."],"columns":[[...]]}
 * </pre>
 *
 * <p>Version 1 has only the files.
 */
final class StageManifest {
  /** The stage that this one goes on from. A batch can span several, of different runs. */
  final Stage previous;

  /** In the order of reading. Other files in the folder are from failed attempts of tasks. */
  final List<String> files = new ArrayList<>();

  /** Each different {@link ColumnTypes} of the files' pages, as JSON. */
  final Set<String> columns = new LinkedHashSet<>();

  StageManifest(Stage previous) {
    this.previous = previous;
  }

  static StageManifest parse(String json, Stage stage) {
    JsonNode root = StoredJson.read(json, "files");
    StageManifest manifest =
        new StageManifest(Stage.stored(stage.number - 1, root.path("previousRun")));
    root.path("files").forEach(name -> manifest.files.add(name.asText()));
    root.path("columns").forEach(types -> manifest.columns.add(types.toString()));
    return manifest;
  }

  String json() {
    ObjectNode root = StoredJson.create().put("previousRun", previous.run);
    files.forEach(root.putArray("files")::add);
    ArrayNode array = root.putArray("columns");
    columns.forEach(types -> array.add(StoredJson.parse(types)));
    return root.toString();
  }
}
