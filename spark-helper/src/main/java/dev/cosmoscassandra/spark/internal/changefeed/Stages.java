package dev.cosmoscassandra.spark.internal.changefeed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.execution.streaming.CheckpointFileManager;
import org.apache.spark.sql.execution.streaming.CheckpointFileManager$;
import org.apache.spark.sql.execution.streaming.CheckpointFileManager.CancellableFSDataOutputStream;

/**
 * The source's folder in a checkpoint, through Spark's own checkpoint file API, which this class
 * alone touches.
 *
 * <pre>
 * start                  the first offset, so that "now" stays the same moment after a restart
 * caught-up              {"version":1,"time":"..."}: up to when the sink has had every change
 * staged/7/&lt;uuid&gt;        rows; each attempt of a task writes under a name of its own
 * staged/7/manifest      {"version":1,"files":[...]}: the attempts whose tokens are in offset 7
 * </pre>
 */
final class Stages {
  private final Path root;
  private final CheckpointFileManager files;

  Stages(String folder, Configuration hadoop) {
    root = new Path(folder);
    files = CheckpointFileManager$.MODULE$.create(root, hadoop);
  }

  Optional<String> readStart() throws IOException {
    Path path = new Path(root, "start");
    return files.exists(path) ? Optional.of(read(path)) : Optional.empty();
  }

  void writeStart(String json) throws IOException {
    write(new Path(root, "start"), json);
  }

  Optional<Instant> readCaughtUp() throws IOException {
    Path path = new Path(root, "caught-up");
    return files.exists(path)
        ? Optional.of(Instant.parse(StoredJson.read(read(path), "time").path("time").asText()))
        : Optional.empty();
  }

  void writeCaughtUp(Instant time) throws IOException {
    write(new Path(root, "caught-up"), StoredJson.create().put("time", time.toString()).toString());
  }

  /** Writes a file of rows, which appears only if {@code content} returns. */
  void writeRows(long stage, String name, Content content) throws IOException {
    write(new Path(folder(stage), name), content);
  }

  InputStream openRows(long stage, String name) throws IOException {
    return open(new Path(folder(stage), name));
  }

  void writeManifest(long stage, List<String> names) throws IOException {
    ObjectNode manifest = StoredJson.create();
    names.forEach(manifest.putArray("files")::add);
    write(new Path(folder(stage), "manifest"), manifest.toString());
  }

  List<String> readManifest(long stage) throws IOException {
    List<String> names = new ArrayList<>();
    StoredJson.read(read(new Path(folder(stage), "manifest")), "files")
        .path("files")
        .forEach(name -> names.add(name.asText()));
    return names;
  }

  /** Removes every stage up to this one, with whatever failed attempts left there. */
  void deleteThrough(long stage) throws IOException {
    Path staged = new Path(root, "staged");
    for (FileStatus folder : files.exists(staged) ? files.list(staged) : new FileStatus[0]) {
      String name = folder.getPath().getName();
      if (name.matches("[0-9]{1,18}") && Long.parseLong(name) <= stage) {
        files.delete(folder.getPath());
      }
    }
  }

  private Path folder(long stage) {
    return new Path(root, "staged/" + stage);
  }

  private InputStream open(Path path) throws IOException {
    try {
      return files.open(path);
    } catch (Exception e) { // Scala throws checked exceptions unannounced
      if (!(e instanceof FileNotFoundException)) {
        throw e;
      }
      throw new IllegalStateException(
          "Cannot read the staged rows at "
              + path
              + ": the file is gone. The checkpoint must be on storage that the driver and all executors share, and"
              + " cannot be rewound past a committed batch. Restore it, or start a new checkpointLocation with startFrom",
          e);
    }
  }

  private String read(Path path) throws IOException {
    try (InputStream in = open(path)) {
      return IOUtils.toString(in, UTF_8);
    }
  }

  private void write(Path path, String text) throws IOException {
    write(path, out -> out.write(text.getBytes(UTF_8)));
  }

  private void write(Path path, Content content) throws IOException {
    files.mkdirs(path.getParent());
    CancellableFSDataOutputStream out = files.createAtomic(path, true);
    try {
      content.writeTo(out);
      out.close();
    } catch (IOException | RuntimeException e) {
      out.cancel();
      throw e;
    }
  }

  /** What goes into a file. */
  interface Content {
    void writeTo(OutputStream out) throws IOException;
  }
}
