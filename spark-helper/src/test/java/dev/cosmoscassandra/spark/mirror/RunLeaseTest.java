package dev.cosmoscassandra.spark.mirror;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Leases share nothing but the folder, so two in one JVM behave as in two processes. */
class RunLeaseTest {
  private static final Duration QUICK = Duration.ofMillis(100);

  @TempDir Path folder;

  private RunLease acquire(Duration beat) throws IOException {
    return RunLease.acquire(
        FileSystem.getLocal(new Configuration()).getRaw(),
        new org.apache.hadoop.fs.Path(folder.toString()),
        beat);
  }

  @Test
  void aLiveHolderKeepsItUntilItLetsGo() throws IOException {
    try (RunLease first = acquire(QUICK)) {
      assertThatIllegalStateException()
          .isThrownBy(() -> acquire(RunLease.BEAT))
          .withMessageContaining("another run is updating it");
      first.check();

      first.holdWhile(() -> false);
      await().untilAsserted(() -> assertThat(folder).isEmptyDirectory());
    }
  }

  @Test
  void whatACrashedRunLeftIsTakenOver() throws IOException {
    Files.createFile(folder.resolve("crashed.17"));

    acquire(QUICK).close();

    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aHolderThatWasTakenForDeadFailsItsNextCheck() throws IOException {
    try (RunLease paused = acquire(QUICK)) {
      await()
          .untilAsserted(
              () -> {
                for (File file : folder.toFile().listFiles()) {
                  Files.deleteIfExists(file.toPath());
                }
                assertThatIllegalStateException()
                    .isThrownBy(paused::check)
                    .withMessageContaining("lost its hold");
              });
    }
  }
}
