package dev.cosmoscassandra.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The script alone, in an empty copy of the project, with scripts in place of Java and Maven. */
class LauncherTest {
  private static final String JAVA =
      """
      case "$*" in
        *-version) printf '  java.home = %s\\n  java.specification.version = %s\\n' "$JAVA_HOME" "${VERSION:-17}" ;;
        *--settings-file*)
          if [ -n "$BROKEN_EMULATOR" ]; then echo 'no port' >&2; exit 1; fi
          for last; do :; done
          trap : TERM; touch "$last"; cat; touch emulator-ended ;;
        *) echo "java $* ${COSMOS_CASSANDRA_CONNECTION_STRING:+sees an account}"; exec sleep "${SPARK_SECONDS:-0}" ;;
      esac
      """;
  private static final String MAVEN =
      """
      echo 'build log'
      [ -z "$BROKEN_BUILD" ] || exit 1
      mkdir -p emulator/target spark-helper/target examples/target
      touch emulator/target/cosmos-cassandra-emulator-1-cli.jar examples/target/cosmos-cassandra-examples-1.jar
      touch spark-helper/target/cosmos-cassandra-spark-helper-1-bundle.jar spark.jar
      printf %s "$PWD/spark.jar" | tee examples/target/connector.classpath >examples/target/spark.classpath
      """;

  @TempDir Path folder;
  private Path root;
  private final Map<String, String> environment = new HashMap<>();

  @BeforeEach
  void createProject() throws IOException {
    root = folder.resolve("my project");
    for (String module :
        List.of("emulator", "retry-policy", "connection-factory", "spark-helper", "examples")) {
      Files.createDirectories(root.resolve(module + "/src/main"));
      Files.createFile(root.resolve(module + "/pom.xml"));
    }
    Files.writeString(root.resolve("pom.xml"), "  <version>1</version>\n");
    Files.copy(Path.of("run"), root.resolve("examples/run"));
    Path bin = Files.createDirectories(folder.resolve("my jdk/bin"));
    for (var tool : Map.of("java", JAVA, "javac", "", "mvn", MAVEN).entrySet()) {
      Path script = Files.writeString(bin.resolve(tool.getKey()), "#!/bin/sh\n" + tool.getValue());
      assertThat(script.toFile().setExecutable(true)).isTrue();
    }
    environment.put("JAVA_HOME", bin.getParent().toString());
    environment.put("PATH", bin + ":" + System.getenv("PATH"));
    environment.put("TMPDIR", Files.createDirectory(root.resolve("tmp")).toString());
    environment.put("EXAMPLES_SKIP_BUILD", "");
  }

  @Test
  void listsTheExamplesWhenGivenNoName() throws Exception {
    assertThat(run(0)).contains("quickstart", "flights FILE", "shell").isEqualTo(run(0, "--help"));
  }

  @Test
  void refusesAnUnknownNameOrTheWrongNumberOfArguments() throws Exception {
    assertThat(run(2, "quick")).contains("no example named 'quick'", "quickstart");
    assertThat(run(2, "flights")).isEqualTo("Usage: examples/run flights FILE\n");
    assertThat(run(2, "quickstart", "now")).startsWith("Usage");
  }

  @Test
  void stopsOnAnotherJdk() throws Exception {
    environment.put("VERSION", "21");
    assertThat(run(1, "quickstart")).contains("Java 21", "Install JDK 17").hasLineCount(1);
  }

  @Test
  void buildsOnlyWhenASourceIsNewerOrAJarIsGone() throws Exception {
    assertThat(run(0, "quickstart")).contains("Building").doesNotContain("build log");
    assertThat(run(0, "quickstart")).doesNotContain("Building");

    Files.delete(root.resolve("spark.jar"));
    assertThat(run(0, "quickstart")).contains("Building");

    Path source = Files.createFile(root.resolve("retry-policy/src/main/New.java"));
    Files.setLastModifiedTime(source, FileTime.from(Instant.now().plusSeconds(60)));
    assertThat(run(0, "quickstart")).contains("Building");
  }

  @Test
  void showsTheLogOfAFailedBuild() throws Exception {
    environment.put("BROKEN_BUILD", "1");
    assertThat(run(1, "quickstart")).endsWith("build log\nThe build failed.\n");
  }

  @Test
  void showsWhyTheEmulatorDidNotStart() throws Exception {
    environment.put("BROKEN_EMULATOR", "1");
    assertThat(run(1, "quickstart")).endsWith("no port\nThe emulator did not start.\n");
  }

  @Test
  void keepsAnAccountsKeyOffTheCommandLine() throws Exception {
    environment.put("COSMOS_CASSANDRA_CONNECTION_STRING", "HostName=localhost;Password=hush");
    assertThat(run(0, "quickstart")).contains("SparkSubmit").doesNotContain("hush", "the emulator");
  }

  @Test
  void hidesAGivenAccountFromMigrate() throws Exception {
    environment.put("COSMOS_CASSANDRA_CONNECTION_STRING", "HostName=localhost;Password=hush");
    assertThat(run(0, "quickstart")).contains("sees an account");
    assertThat(run(0, "migrate"))
        .contains("Ignoring COSMOS_CASSANDRA_CONNECTION_STRING", "Starting the emulator")
        .doesNotContain("sees an account", "hush");
  }

  @Test
  void endsTheEmulatorWhenKilled() throws Exception {
    environment.put("SPARK_SECONDS", "600");
    try (Command command = start("quickstart")) {
      command.awaitOutput("SparkSubmit");
      assertThat(folder.resolve("emulator-ended")).doesNotExist();
      command.handle().destroyForcibly();
      awaitCleanUp();
      assertThat(folder.resolve("emulator-ended")).exists();
    }
  }

  private String run(int status, String... arguments) throws Exception {
    try (Command command = start(arguments)) {
      Command.Result result = command.finish(Command.TIME_LIMIT);
      assertThat(result.status()).as(result.output()).isEqualTo(status);
      awaitCleanUp();
      return result.output();
    }
  }

  private void awaitCleanUp() {
    await()
        .atMost(Command.TIME_LIMIT)
        .untilAsserted(() -> assertThat(root.resolve("tmp")).isEmptyDirectory());
  }

  private Command start(String... arguments) throws IOException {
    List<String> words = new ArrayList<>(List.of("/bin/bash", "my project/examples/run"));
    words.addAll(List.of(arguments));
    return new Command(words, folder, environment, "");
  }
}
