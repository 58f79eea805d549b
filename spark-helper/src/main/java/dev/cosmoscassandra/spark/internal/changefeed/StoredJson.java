package dev.cosmoscassandra.spark.internal.changefeed;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The version that every part of a checkpoint carries, and its check. */
final class StoredJson {
  static final int VERSION = 2;

  private static final ObjectMapper MAPPER = new ObjectMapper();

  private StoredJson() {}

  static ObjectNode create() {
    return MAPPER.createObjectNode().put("version", VERSION);
  }

  /** Reads an object of ours, which is known by having this field. */
  static JsonNode read(String json, String field) {
    JsonNode root = parse(json);
    checkVersion(root.path("version").asInt());
    if (!root.has(field)) {
      throw foreign(null);
    }
    return root;
  }

  static JsonNode parse(String json) {
    try {
      return MAPPER.readTree(json);
    } catch (IOException e) {
      throw foreign(e);
    }
  }

  static void checkVersion(int version) {
    if (version > VERSION) {
      throw new IllegalStateException(
          "Cannot read a change-feed checkpoint of version "
              + version
              + ": this release reads up to "
              + VERSION
              + ". Use the release that wrote it, or a later one");
    }
    if (version < 1) {
      throw foreign(null);
    }
  }

  static IllegalStateException foreign(@Nullable Throwable cause) {
    return new IllegalStateException(
        "Cannot read the checkpoint: it is damaged, or belongs to another kind of source. Restore it, or use a new checkpointLocation",
        cause);
  }
}
