package dev.cosmoscassandra.spark.mirror;

import io.delta.storage.HDFSLogStore;
import java.io.IOException;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/** Delta's log, which can end a merge when its files are written and its commit is not. */
public final class CrashingLog extends HDFSLogStore {
  static final String CRASH = "A planned crash";

  private static final AtomicBoolean ARMED = new AtomicBoolean();

  public CrashingLog(Configuration conf) {
    super(conf);
  }

  static void crashAtNextCommit() {
    ARMED.set(true);
  }

  @Override
  public void write(Path path, Iterator<String> actions, Boolean overwrite, Configuration conf)
      throws IOException {
    if (path.getName().endsWith(".json") && ARMED.getAndSet(false)) {
      throw new IllegalStateException(CRASH);
    }
    super.write(path, actions, overwrite, conf);
  }
}
