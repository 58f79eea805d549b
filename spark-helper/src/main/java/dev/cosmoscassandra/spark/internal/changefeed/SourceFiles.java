package dev.cosmoscassandra.spark.internal.changefeed;

import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The source's folder in a checkpoint. Every later release must read this layout:
 *
 * <pre>
 * start                    the first {@link FeedOffset}, so that "now" stays the same moment
 * caught-up                {"version":2,"time":"..."}: up to when the sink has had every change
 * staged/7-RUN/UUID        a {@link RowFile}; each attempt of a task writes one of its own
 * staged/7-RUN/manifest    the {@link StageManifest} of the offset with that stage and run
 * </pre>
 *
 * <p>In format 1 a stage's folder has only the number.
 */
final class SourceFiles {
  /**
   * How long the stages of other runs are kept. Most are left by a run that died, but one may
   * belong to a run that overlaps this one and is about to read it.
   */
  private static final int STAGES_UNTIL_ABANDONED = 10;

  private final CheckpointFolder folder;

  SourceFiles(CheckpointFolder folder) {
    this.folder = folder;
  }

  /** The stored first offset. The first run to ask decides it. */
  String start(Supplier<String> proposed) throws IOException {
    return folder.exists("start")
        ? folder.read("start")
        : folder.writeOnce("start", proposed.get());
  }

  Optional<Instant> readCaughtUp() throws IOException {
    return folder.exists("caught-up")
        ? Optional.of(
            Instant.parse(StoredJson.read(folder.read("caught-up"), "time").path("time").asText()))
        : Optional.empty();
  }

  void writeCaughtUp(Instant time) throws IOException {
    folder.write("caught-up", StoredJson.create().put("time", time.toString()).toString());
  }

  void writeRows(Stage stage, String name, CheckpointFolder.Content rows) throws IOException {
    folder.write(path(stage, name), rows);
  }

  InputStream openRows(Stage stage, String name) throws IOException {
    return folder.open(path(stage, name));
  }

  void writeManifest(Stage stage, StageManifest manifest) throws IOException {
    folder.write(path(stage, "manifest"), manifest.json());
  }

  StageManifest readManifest(Stage stage) throws IOException {
    return StageManifest.parse(folder.read(path(stage, "manifest")), stage);
  }

  /** Removes a committed stage, the earlier ones of its run, and those that others abandoned. */
  void cleanUp(Stage committed) {
    for (String name : folder.list("staged")) {
      Stage.ofFolder(name)
          .filter(
              stage ->
                  committed.number - stage.number
                      >= (stage.isOfSameRun(committed) ? 0 : STAGES_UNTIL_ABANDONED))
          .ifPresent(stage -> folder.delete("staged/" + name));
    }
  }

  private static String path(Stage stage, String name) {
    return "staged/" + stage.folder() + "/" + name;
  }
}
