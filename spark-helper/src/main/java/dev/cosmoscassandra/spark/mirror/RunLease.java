package dev.cosmoscassandra.spark.mirror;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a second run, in any process, off a mirror that is being updated.
 *
 * <p>A run keeps an empty file in a folder, and as a heartbeat replaces it with one of a new name.
 * A newcomer that finds another's file watches the folder. A new name means that its owner lives. A
 * file that stays for ten beats was left by a crash, and is removed. That needs no common clock and
 * no atomic rename. Two runs that start in the same moment may both be refused.
 */
final class RunLease implements AutoCloseable {
  static final Duration BEAT = Duration.ofSeconds(2);

  private static final Logger LOG = LoggerFactory.getLogger(RunLease.class);
  private static final int BEATS_UNTIL_DEAD = 10;
  private static final int LOOKS_PER_BEAT = 20;

  private final FileSystem files;
  private final Path folder;
  private final long lookMillis;
  private final String owner = UUID.randomUUID().toString();
  private volatile BooleanSupplier needed = () -> true;

  // Guarded by this.
  private long beats;
  private boolean held = true;

  private RunLease(FileSystem files, Path folder, Duration beat) {
    this.files = files;
    this.folder = folder;
    this.lookMillis = beat.toMillis() / LOOKS_PER_BEAT;
  }

  /**
   * Takes the lease, after waiting to see whether an earlier holder is dead.
   *
   * @throws IllegalStateException if a live run has it
   */
  static RunLease acquire(FileSystem files, Path folder, Duration beat) {
    RunLease lease = new RunLease(files, folder, beat);
    boolean acquired = false;
    try {
      // The file comes before the look, so that of two newcomers at least one sees the other.
      files.create(lease.file(0)).close();
      Thread heart = new Thread(lease::keepBeating, "cosmos-cassandra-mirror-lease");
      heart.setDaemon(true);
      heart.start();
      lease.outwaitOthers();
      acquired = true;
      return lease;
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write to " + folder, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Cannot use " + folder.getParent() + ": interrupted", e);
    } finally {
      if (!acquired) {
        lease.close();
      }
    }
  }

  /** Gives the lease up by itself once the condition is false. */
  void holdWhile(BooleanSupplier condition) {
    needed = condition;
  }

  /** Fails if another run has taken this one for dead, as it does after a long pause. */
  synchronized void check() {
    if (!held) {
      throw new IllegalStateException(
          "Cannot go on updating "
              + folder.getParent()
              + ": this run has lost its hold on it, and another run may have taken over");
    }
  }

  @Override
  public synchronized void close() {
    if (held) {
      held = false;
      try {
        files.delete(file(beats), false);
      } catch (IOException e) {
        LOG.warn("Cannot remove {}, so the mirror's next run will wait a little", file(beats), e);
      }
    }
  }

  private void outwaitOthers() throws IOException, InterruptedException {
    Set<Path> first = others();
    Set<Path> present = first;
    for (int looks = 0; !present.isEmpty() && looks < BEATS_UNTIL_DEAD * LOOKS_PER_BEAT; looks++) {
      Thread.sleep(lookMillis);
      present = others();
      if (!first.containsAll(present)) {
        throw new IllegalStateException(
            "Cannot use "
                + folder.getParent()
                + ": another run is updating it. Stop that run first, or leave the updating to it");
      }
    }
    for (Path abandoned : present) {
      files.delete(abandoned, false);
    }
  }

  private Set<Path> others() throws IOException {
    Set<Path> others = new HashSet<>();
    for (FileStatus file : files.listStatus(folder)) {
      if (!file.getPath().getName().startsWith(owner)) {
        others.add(file.getPath());
      }
    }
    return others;
  }

  private void keepBeating() {
    try {
      for (long looks = 1; isHeld() && needed.getAsBoolean(); looks++) {
        if (looks % LOOKS_PER_BEAT == 0) {
          beat();
        }
        Thread.sleep(lookMillis);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      close();
    }
  }

  private synchronized boolean isHeld() {
    return held;
  }

  private synchronized void beat() {
    try {
      if (held && files.exists(file(beats))) {
        files.create(file(beats + 1)).close();
        files.delete(file(beats++), false);
      } else {
        held = false;
      }
    } catch (IOException e) {
      LOG.warn("Cannot renew {}. If this lasts, another run can take the mirror over", folder, e);
    }
  }

  private Path file(long beat) {
    return new Path(folder, owner + "." + beat);
  }
}
