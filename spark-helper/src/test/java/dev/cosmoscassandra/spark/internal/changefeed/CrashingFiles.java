package dev.cosmoscassandra.spark.internal.changefeed;

import java.util.concurrent.atomic.AtomicReference;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.execution.streaming.CheckpointFileManager.CancellableFSDataOutputStream;
import org.apache.spark.sql.execution.streaming.FileSystemBasedCheckpointFileManager;

/** Checkpoint files that can end a stream just before it writes a chosen one. */
public final class CrashingFiles extends FileSystemBasedCheckpointFileManager {
  static final String SETTING = "spark.sql.streaming.checkpointFileManagerClass";
  static final String CRASH = "A planned crash";

  private static final AtomicReference<String> NEXT = new AtomicReference<>();

  public CrashingFiles(Path path, Configuration conf) {
    super(path, conf);
  }

  /** Fails the next write to a path that matches, once. */
  static void crashAt(String pattern) {
    NEXT.set(pattern);
  }

  @Override
  public CancellableFSDataOutputStream createAtomic(Path path, boolean overwrite) {
    String pattern = NEXT.get();
    if (pattern != null && path.toString().matches(pattern) && NEXT.compareAndSet(pattern, null)) {
      throw new IllegalStateException(CRASH);
    }
    return super.createAtomic(path, overwrite);
  }
}
