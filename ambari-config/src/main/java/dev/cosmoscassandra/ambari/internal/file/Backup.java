package dev.cosmoscassandra.ambari.internal.file;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.cosmoscassandra.ambari.internal.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a file held before each apply, oldest first. It is stored beside the file as JSON.
 *
 * @param format the version of this layout
 */
record Backup(int format, List<Step> steps) {
  private static final int FORMAT = 1;
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * One apply.
   *
   * @param before the bytes in Base64, or null if there was no file
   * @param after the fingerprint of what was written
   */
  record Step(@Nullable String before, String after) {}

  static Backup read(Path path) {
    if (!Files.exists(path)) {
      return new Backup(FORMAT, List.of());
    }
    try {
      JsonNode json = JSON.readTree(Files.readAllBytes(path));
      if (json.path("format").asInt() > FORMAT) {
        throw new Problem("Cannot use " + path + ": a newer ambari-config wrote it. Use that one");
      }
      if (json.path("format").asInt() != FORMAT || !json.path("steps").isArray()) {
        throw damaged(path);
      }
      Backup backup = JSON.treeToValue(json, Backup.class);
      backup.steps().forEach(step -> bytes(step.before()));
      return backup;
    } catch (JsonProcessingException | IllegalArgumentException e) {
      throw damaged(path);
    } catch (IOException e) {
      throw Problem.ofFile("Cannot read " + path, e);
    }
  }

  static byte[] bytes(@Nullable String base64) {
    return base64 == null ? new byte[0] : Base64.getDecoder().decode(base64);
  }

  Optional<Step> last() {
    return steps.isEmpty() ? Optional.empty() : Optional.of(steps.get(steps.size() - 1));
  }

  Backup with(Step step) {
    return new Backup(format, Stream.concat(steps.stream(), Stream.of(step)).toList());
  }

  Backup withoutLast() {
    return new Backup(format, steps.subList(0, steps.size() - 1));
  }

  void write(Path path) throws IOException {
    if (steps.isEmpty()) {
      Files.deleteIfExists(path);
    } else {
      AtomicFile.write(path, JSON.writeValueAsBytes(this), /* secret= */ true);
    }
  }

  private static Problem damaged(Path path) {
    return new Problem("Cannot use " + path + ": it is damaged. Move it away to go on without it");
  }
}
