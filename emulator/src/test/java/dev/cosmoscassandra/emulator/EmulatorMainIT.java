package dev.cosmoscassandra.emulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the command as users do, from its jar. */
@DisabledOnOs(OS.WINDOWS)
class EmulatorMainIT {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  @TempDir Path folder;

  private final List<Process> started = new ArrayList<>();

  @AfterEach
  void stopAll() {
    started.forEach(Process::destroyForcibly);
  }

  // One test, because each command starts a Cassandra. Together they also race to fill the cache.
  @Test
  void cassandraAndItsDataEndWithTheCommandHoweverItEnds() throws Exception {
    Path file = folder.resolve("settings.properties");
    Path otherFile = folder.resolve("other.properties");
    Process polite =
        start(
            "--settings-file",
            file.toString(),
            "--exit-with-stdin",
            "--account",
            "acme",
            "--key",
            "k==",
            "--meter",
            "window");
    Process killed = start("--settings-file", otherFile.toString());
    await()
        .atMost(PATIENCE)
        .failFast(() -> !polite.isAlive() || !killed.isAlive())
        .until(() -> Files.exists(file) && Files.exists(otherFile));

    Properties settings = new Properties();
    try (InputStream in = Files.newInputStream(file)) {
      settings.load(in);
    }
    String connectionString =
        "HostName=localhost;Username=acme;Password=k==;Port="
            + settings.get("spark.cassandra.connection.port");
    assertThat(settings).containsEntry("spark.cosmosCassandra.connectionString", connectionString);
    assertThat(Path.of(settings.getProperty("spark.cassandra.connection.ssl.trustStore.path")))
        .isRegularFile();
    assertThat(Files.getPosixFilePermissions(file))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    List<ProcessHandle> children = Stream.concat(polite.children(), killed.children()).toList();
    assertThat(children).hasSize(2);
    assertThat(dataFolders()).hasSize(2);

    polite.getOutputStream().close();
    killed.destroyForcibly();

    assertThat(output(polite).lines()).hasSize(3).first().asString().endsWith(connectionString);
    assertThat(polite.waitFor()).isZero();
    // An orphan that nobody reaps still counts as alive, but it has no command any more.
    await()
        .atMost(PATIENCE)
        .until(
            () ->
                children.stream()
                    .allMatch(child -> !child.isAlive() || child.info().command().isEmpty()));
    assertThat(dataFolders()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "--charge-factor=0, Cannot set chargeFactor to 0.0",
    "--retry-hints=soon, Cannot set --retry-hints to soon",
    "--settings-file=missing/file, Cannot set --settings-file to missing/file"
  })
  void aBadOptionIsNamed(String option, String message) throws Exception {
    Process process = start(option);
    assertThat(output(process)).startsWith(message);
    assertThat(process.waitFor()).isEqualTo(2);
  }

  private Process start(String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Djava.io.tmpdir=" + folder,
                "-Demulator.cache=" + folder.resolve("cache"),
                "-jar",
                System.getProperty("cli.jar")));
    command.addAll(List.of(arguments));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    started.add(process);
    return process;
  }

  private static String output(Process process) throws IOException {
    return new String(process.getInputStream().readAllBytes(), UTF_8);
  }

  private File[] dataFolders() {
    return folder
        .toFile()
        .listFiles(
            file -> file.isDirectory() && file.getName().startsWith("cosmos-cassandra-emulator-"));
  }
}
