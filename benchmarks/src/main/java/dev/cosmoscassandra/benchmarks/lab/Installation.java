package dev.cosmoscassandra.benchmarks.lab;

import static java.util.Objects.requireNonNull;

import dev.cosmoscassandra.benchmarks.worker.WorkerMain;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.launcher.JavaModuleOptions;

/** A temporary {@code SPARK_HOME} made of the build's jars, and the commands that use it. */
final class Installation implements AutoCloseable {
  private final Path target = property("benchmarks.target");
  private final Path bundle = property("benchmarks.bundle");
  private final Path home = Files.createTempDirectory("cosmos-cassandra-benchmarks");
  private final String libraries = Files.readString(target.resolve("libraries.txt")).strip();

  Installation() throws IOException {
    Files.createFile(home.resolve("RELEASE"));
    Path jars = Files.createDirectory(home.resolve("jars"));
    for (String library : libraries.split(File.pathSeparator, -1)) {
      Files.createSymbolicLink(jars.resolve(Path.of(library).getFileName()), Path.of(library));
    }
  }

  /** Workers differ only in one entry of the class path: our bundle, or Microsoft's policy. */
  ProcessBuilder worker(boolean ours) {
    Path client = ours ? bundle : target.resolve("microsoft-retry-policy");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(JavaModuleOptions.defaultModuleOptions().split(" ", -1)));
    command.addAll(List.of("-Xms1g", "-Xmx1g", "-XX:+UseSerialGC", "-Djava.io.tmpdir=" + home));
    // Standard output carries the answers.
    command.addAll(List.of("-Xlog:disable", "-Xlog:all=warning:stderr", "-cp"));
    command.add(
        String.join(
            File.pathSeparator,
            target.resolve("classes").toString(),
            client.toString(),
            libraries));
    command.add(WorkerMain.class.getName());
    ProcessBuilder builder = new ProcessBuilder(command).directory(home.toFile());
    Map<String, String> environment = builder.environment();
    // A developer's own account or cluster must not leak into a run.
    environment.keySet().removeIf(name -> name.matches("(COSMOS|SPARK|HADOOP)_.*"));
    environment.put("SPARK_HOME", home.toString());
    environment.put("SPARK_SCALA_VERSION", "2.12");
    environment.put("SPARK_LOCAL_IP", "127.0.0.1");
    environment.put("SPARK_LOCAL_HOSTNAME", "localhost");
    return builder;
  }

  /** Three executor JVMs of one core, which get the bundle as {@code --jars} would give it. */
  Map<String, String> cluster() {
    return Map.of(
        "spark.master", "local-cluster[3,1,1024]",
        "spark.jars", bundle.toUri().toString(),
        "spark.scheduler.minRegisteredResourcesRatio", "1",
        "spark.scheduler.maxRegisteredResourcesWaitingTime", "120s",
        // They live for under a minute: the optimising compiler would only take their cores.
        "spark.executor.extraJavaOptions", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
  }

  @Override
  public void close() throws IOException {
    try (Stream<Path> files = Files.walk(home)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(file);
      }
    }
  }

  private static Path property(String name) {
    return Path.of(requireNonNull(System.getProperty(name), "Start this with benchmarks/run"));
  }
}
