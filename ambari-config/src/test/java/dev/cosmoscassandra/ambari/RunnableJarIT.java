package dev.cosmoscassandra.ambari;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class RunnableJarIT extends OnAmbari {
  @Test
  void theJarAloneAppliesAndRestarts() throws Exception {
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-jar",
            "target/ambari-config.jar",
            "apply",
            "--restart",
            "--url",
            ambari.url());
    builder.environment().putAll(environment);
    Process process = builder.redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    assertThat(ambari.properties(TYPE)).containsEntry(Run.ACCOUNT_KEY, Run.ACCOUNT);
    assertThat(ambari.restarted()).containsExactly("SPARK3");
  }
}
