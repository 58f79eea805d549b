package dev.cosmoscassandra.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A child process whose output is captured. Closing it kills it and all that it started. */
final class Command implements AutoCloseable {
  static final Duration TIME_LIMIT = Duration.ofMinutes(4);

  /** Standard output and standard error are interleaved. */
  record Result(int status, String output) {}

  private final Path input = Files.createTempFile("command", ".in");
  private final Path output = Files.createTempFile("command", ".out");
  private final Process process;

  /** Starts it, with {@code environment} on top of this JVM's. */
  Command(List<String> words, Path folder, Map<String, String> environment, String stdin)
      throws IOException {
    Files.writeString(input, stdin);
    ProcessBuilder builder =
        new ProcessBuilder(words)
            .directory(folder.toFile())
            .redirectInput(input.toFile())
            .redirectOutput(output.toFile())
            .redirectErrorStream(true);
    builder.environment().keySet().removeIf(name -> name.startsWith("COSMOS_CASSANDRA_"));
    builder.environment().putAll(environment);
    process = builder.start();
  }

  ProcessHandle handle() {
    return process.toHandle();
  }

  /** What it has printed so far. */
  String output() throws IOException {
    return new String(Files.readAllBytes(output), UTF_8);
  }

  void awaitOutput(String text) throws IOException {
    await().atMost(TIME_LIMIT).until(() -> !process.isAlive() || output().contains(text));
    if (!output().contains(text)) {
      throw new AssertionError("Ended without printing '" + text + "':\n" + output());
    }
  }

  Result finish(Duration limit) throws IOException, InterruptedException {
    if (!process.waitFor(limit.toMillis(), MILLISECONDS)) {
      throw new AssertionError("Still running after " + limit + ":\n" + output());
    }
    return new Result(process.exitValue(), output());
  }

  @Override
  public void close() throws IOException {
    Stream.concat(Stream.of(handle()), process.descendants())
        .toList()
        .forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
    Files.delete(input);
    Files.delete(output);
  }
}
