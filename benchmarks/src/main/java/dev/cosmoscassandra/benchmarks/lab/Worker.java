package dev.cosmoscassandra.benchmarks.lab;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.cosmoscassandra.benchmarks.worker.Command;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Path;

/** The parent's end of a worker JVM, which has a heap of its own. One command at a time. */
final class Worker implements AutoCloseable {
  private final Process process;
  private final Path log;
  private final ObjectOutputStream commands;
  private final ObjectInputStream answers;

  Worker(ProcessBuilder command, Path log) throws IOException {
    this.log = log;
    process = command.redirectError(ProcessBuilder.Redirect.appendTo(log.toFile())).start();
    commands = new ObjectOutputStream(process.getOutputStream());
    commands.flush();
    answers = new ObjectInputStream(process.getInputStream());
  }

  synchronized <T> T ask(Command command, Class<T> answer) {
    try {
      commands.writeObject(command);
      commands.flush();
      return answer.cast(answers.readObject());
    } catch (IOException | ClassNotFoundException e) {
      close();
      IllegalStateException ended = new IllegalStateException("The worker ended: see " + log);
      ended.addSuppressed(e);
      throw ended;
    }
  }

  boolean isAlive() {
    return process.isAlive();
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().completeOnTimeout(process, 10, SECONDS).join();
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
  }
}
