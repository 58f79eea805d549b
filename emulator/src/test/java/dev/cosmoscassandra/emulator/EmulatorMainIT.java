package dev.cosmoscassandra.emulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.connection.ClosedConnectionException;
import com.datastax.oss.driver.api.core.servererrors.OverloadedException;
import com.datastax.oss.driver.api.core.servererrors.WriteTimeoutException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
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
    Process killed =
        start(
            "--settings-file",
            otherFile.toString(),
            "--separate-data",
            "--second-account=b",
            "--no-tls",
            "--write-faults=1");
    await()
        .atMost(PATIENCE)
        .failFast(() -> !polite.isAlive() || !killed.isAlive())
        .until(() -> Files.exists(file) && Files.exists(otherFile));

    assertThreeDataSetsAndFaults(load(otherFile));
    Properties settings = load(file);
    String plain = settings.getProperty("spark.emulator.plainCassandra");
    assertThat(settings).containsEntry("spark.emulator.backend", plain);
    String connectionString =
        "HostName=localhost;Username=acme;Password=k==;Port="
            + settings.get("spark.cassandra.connection.port");
    assertThat(settings).containsEntry("spark.cosmosCassandra.connectionString", connectionString);
    assertThat(Path.of(settings.getProperty("spark.cassandra.connection.ssl.trustStore.path")))
        .isRegularFile();
    assertThat(Files.getPosixFilePermissions(file))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    List<ProcessHandle> children = Stream.concat(polite.children(), killed.children()).toList();
    assertThat(children).hasSize(4);
    assertThat(dataFolders()).hasSize(4);

    polite.getOutputStream().close();
    killed.destroyForcibly();

    List<String> lines = output(polite).lines().toList();
    assertThat(lines).hasSize(4).first().asString().endsWith(connectionString);
    assertThat(lines.get(3)).startsWith("Plain Cassandra:").endsWith(" " + plain);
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
    "--write-faults=2, Cannot set --write-faults to 2.0",
    "--second-account=emulator, Cannot set --second-account to emulator",
    "--retry-hints=soon, Cannot set --retry-hints to soon",
    "--settings-file=missing/file, Cannot set --settings-file to missing/file"
  })
  void aBadOptionIsNamed(String option, String message) throws Exception {
    Process process = start(option);
    assertThat(output(process)).startsWith(message);
    assertThat(process.waitFor()).isEqualTo(2);
  }

  private static void assertThreeDataSetsAndFaults(Properties settings) {
    assertThat(
            Stream.of("plainCassandra", "backend", "second.backend")
                .map(name -> settings.getProperty("spark.emulator." + name)))
        .doesNotContainNull()
        .doesNotHaveDuplicates();
    String port = settings.getProperty("spark.cassandra.connection.port");
    Matcher second =
        Pattern.compile("HostName=localhost;Username=b;Password=(.+);Port=" + port)
            .matcher(settings.getProperty("spark.emulator.second.secretConnectionString"));
    assertThat(second.matches()).isTrue();
    try (CqlSession session =
        CqlSession.builder()
            .addContactPoint(new InetSocketAddress(Clients.loopback(1), Integer.parseInt(port)))
            .withLocalDatacenter(Clients.WEST)
            .withAuthCredentials("b", second.group(1))
            .withConfigLoader(Clients.config().build())
            .build()) {
      session.execute("CREATE KEYSPACE ks");
      session.execute("CREATE TABLE ks.t (k int PRIMARY KEY)");
      assertThat(
              Clients.failure(
                  () ->
                      IntStream.range(0, 20)
                          .forEach(k -> session.execute("INSERT INTO ks.t (k) VALUES (?)", k))))
          .isInstanceOfAny(
              WriteTimeoutException.class,
              ClosedConnectionException.class,
              OverloadedException.class);
    }
  }

  private static Properties load(Path file) throws IOException {
    Properties settings = new Properties();
    try (InputStream in = Files.newInputStream(file)) {
      settings.load(in);
    }
    return settings;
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
